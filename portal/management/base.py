import argparse
from datetime import date
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from core.errors import RuleError


class OperatorCommand(BaseCommand):
    """A refusal exits 1 with a plain message on standard error."""

    # The checks import every view, which would double the time of a small command.
    requires_system_checks: list[str] = []

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except RuleError as error:
            raise CommandError(str(error)) from None


def iso_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date as YYYY-MM-DD") from None


def iso_month(text: str) -> date:
    try:
        return date.fromisoformat(f"{text}-01")
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a month as YYYY-MM") from None
