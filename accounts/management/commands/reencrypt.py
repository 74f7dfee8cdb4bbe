from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils.translation import gettext as _

from accounts.signin.rotation import reencrypt
from core.errors import RuleError


class Command(BaseCommand):
    help = "Encrypts under CRCC_SECRET_KEY all that was encrypted under CRCC_OLD_SECRET_KEYS."

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            users = reencrypt()
        except RuleError as error:
            raise CommandError(str(error)) from None
        self.stdout.write(_("Second factors now under the current key: %(count)s.") % {"count": users})
