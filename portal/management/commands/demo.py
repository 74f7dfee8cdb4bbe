import io
import os
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandError
from django.db import connections

from accounts.members.models import Member
from accounts.users.models import User
from portal.demo import cast, processes
from portal.management.base import OperatorCommand


class Command(OperatorCommand):
    help = "Migrates, seeds the demo once, and runs gunicorn, a worker and beat on 127.0.0.1:$PORT."

    def handle(self, *args: Any, **options: Any) -> None:
        port = int(os.environ.get("PORT", "8000"))
        if processes.is_listening(port):
            raise CommandError(f"Port {port} is in use. Choose another with PORT=.")
        call_command("migrate", verbosity=0)
        if Member.objects.exists() and not User.objects.filter(email=cast.SIGN_INS[0]).exists():
            raise CommandError("This database holds a real chamber. Give the demo a CRCC_DATA_DIR of its own.")
        if not Member.objects.exists():
            self.stdout.write("Living through two months of an invented chamber…")
            self.stdout.flush()
        sign_ins = io.StringIO()
        call_command("seed_demo", stdout=sign_ins)
        connections.close_all()

        def announce() -> None:
            self.stdout.write(f"\nReady at {settings.SITE_URL}/ (sent mail: {settings.SITE_URL}/demo/mail/)")
            self.stdout.write(f"{sign_ins.getvalue()}Ctrl-C stops it.")
            self.stdout.flush()

        if fault := processes.run(port, announce):
            raise CommandError(fault)
