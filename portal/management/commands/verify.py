from typing import Any

from django.core.management.base import CommandError
from django.utils.translation import gettext as _

from core.verification import find_faults
from portal.management.base import OperatorCommand


class Command(OperatorCommand):
    help = "Rebuilds positions from the journal, and checks balances, seals, the audit log and documents."

    def handle(self, *args: Any, **options: Any) -> None:
        if faults := find_faults():
            raise CommandError("\n".join(faults))
        self.stdout.write(_("Positions, balances, seals, the audit log and documents are all intact."))
