from typing import Any

from django.conf import settings
from django.core.management.base import CommandError

from accounts.members.models import Member
from portal.demo import cast
from portal.demo.seed import seed
from portal.management.base import OperatorCommand


class Command(OperatorCommand):
    help = "Fills an empty database with the demo, once, and prints its sign-ins."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.DEMO:
            raise CommandError("The demo has published passwords, so it needs CRCC_DEMO=1.")
        if not Member.objects.exists():
            seed()
        self.stdout.write(f"Sign in with the password {cast.PASSWORD} as any of these (all invented):")
        for address in cast.SIGN_INS:
            self.stdout.write(f"  {address}")
