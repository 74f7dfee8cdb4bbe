from typing import Any

from django.utils.translation import gettext as _

from accounts.signin.rotation import reencrypt
from portal.management.base import OperatorCommand


class Command(OperatorCommand):
    help = "Encrypts under CRCC_SECRET_KEY all that was encrypted under CRCC_OLD_SECRET_KEYS."

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(_("Second factors now under the current key: %(count)s.") % {"count": reencrypt()})
