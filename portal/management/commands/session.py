from datetime import date
from typing import Any

from django.core.management.base import CommandError, CommandParser

from accounts.segments.models import SegmentCode
from core.actors import OPERATOR
from portal.day.services import close_day, open_day
from portal.management.base import OperatorCommand, iso_date


class Command(OperatorCommand):
    help = "Opens every window of a business date, or closes the day: sweep, settlement, seal."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("step", choices=["open", "close"])
        parser.add_argument("date", nargs="?", type=iso_date, help="the date to open")
        parser.add_argument("--segment", choices=SegmentCode.values, action="append")

    def handle(self, *args: Any, step: str, date: date | None, segment: list[str] | None, **options: Any) -> None:
        if (step == "open") != (date is not None):
            raise CommandError("`session open` takes a date, and `session close` takes none")
        if date:
            for session in open_day(OPERATOR, date, segment or ()):
                self.stdout.write(str(session))
        else:
            for session in close_day(OPERATOR, segment or ()):
                self.stdout.write(f"{session} · SHA-256 {session.seal.digest}")
