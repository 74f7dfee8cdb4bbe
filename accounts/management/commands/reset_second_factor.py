from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from accounts.people.staff import reset_second_factor
from accounts.users.models import User
from core.actors import OPERATOR
from core.errors import RuleError


class Command(BaseCommand):
    help = "Removes a lost second factor, for when two people from operations cannot sign in to do it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--reason", required=True)

    def handle(self, *args: Any, email: str, reason: str, **options: Any) -> None:
        user = User.objects.filter(email__iexact=email).first()
        if user is None:
            raise CommandError(f"No user has the address {email}.")
        try:
            reset_second_factor(OPERATOR, user, reason)
        except RuleError as error:
            raise CommandError(str(error)) from None
