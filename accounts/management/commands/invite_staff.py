from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from accounts.people.invitations import invite_staff
from accounts.people.links import link_to
from core.actors import OPERATOR
from core.duties import Duty
from core.errors import RuleError


class Command(BaseCommand):
    help = "Invites a staff user, with no second person's approval, and prints the link. The first two are made so."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")
        parser.add_argument("name")
        parser.add_argument("--groups", nargs="+", choices=Duty.values, default=[Duty.OPERATIONS.value])

    def handle(self, *args: Any, email: str, name: str, groups: list[str], **options: Any) -> None:
        try:
            invitation = invite_staff(OPERATOR, email, name, groups)
        except RuleError as error:
            raise CommandError(str(error)) from None
        # Mail may not be set up yet.
        self.stdout.write(settings.SITE_URL + link_to(invitation.pk, times_sent=1))
