from typing import Any

from django.core.management.base import CommandError, CommandParser

from accounts.segments.models import SegmentCode
from core.exporting import exports
from core.tables.writer import plain_csv
from portal.management.base import OperatorCommand, iso_date, iso_month

OPTIONS: dict[str, dict[str, Any]] = {
    "date": {"type": iso_date},
    "from": {"type": iso_date},
    "to": {"type": iso_date},
    "month": {"type": iso_month},
    "segment": {"choices": SegmentCode.values},
    "member": {"type": str.upper},
    "method": {"choices": ["opposite", "equity"]},
}


class Command(OperatorCommand):
    help = "Writes UTF-8 CSV to standard output, with ISO dates and a decimal point."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=sorted(exports()))
        for name, how in OPTIONS.items():
            parser.add_argument(f"--{name}", **how)

    def handle(self, *args: Any, kind: str, **options: Any) -> None:
        export = exports()[kind]
        taken = (*export.required, *export.optional)
        for name in OPTIONS:
            if name in export.required and options[name] is None:
                raise CommandError(f"export {kind} needs --{name}")
            if name not in taken and options[name] is not None:
                raise CommandError(f"export {kind} does not take --{name}")
        rows = export.rows(**{name: options[name] for name in taken})
        if hasattr(self.stdout, "reconfigure"):
            self.stdout.reconfigure(encoding="utf-8")
        for text in plain_csv(export.columns, rows):
            self.stdout.write(text, ending="")
