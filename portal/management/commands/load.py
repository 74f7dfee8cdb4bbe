import sys
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.utils.translation import gettext as _

from core import formatting
from core.actors import OPERATOR
from core.errors import RowsRefused
from core.loading import loads, run_load
from core.tables.reader import read_table
from portal.management.base import OperatorCommand


class Command(OperatorCommand):
    help = "Loads a CSV, TSV, XLSX or XLS file, all or nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=sorted(loads()))
        parser.add_argument("file", type=Path)
        parser.add_argument("--dry-run", action="store_true", help="report, and store nothing")
        parser.add_argument("--decimal", choices=["comma", "point"], help="for a file that does not show its own")

    def handle(self, *args: Any, kind: str, file: Path, dry_run: bool, decimal: str | None, **options: Any) -> None:
        load, progress = loads()[kind], _show_progress if sys.stderr.isatty() else None
        try:
            with file.open("rb") as content:
                table = read_table(content, load.columns, number_style=decimal, progress=progress)
                result = run_load(OPERATOR, load, table.rows(), dry_run=dry_run)
        except OSError as error:
            raise CommandError(f"{file}: {error.strerror}") from None
        except RowsRefused as refused:
            lines = [f"{file}: {problem}" for problem in refused.problems]
            raise CommandError("\n".join([_("The file was refused, and nothing was stored."), *lines])) from None
        finally:
            if progress:
                sys.stderr.write("\r\033[K")
        for label, count in result.lines():
            self.stdout.write(f"{label}: {formatting.number(count)}")
        if not result.lines():
            self.stdout.write(_("The file has no rows."))
        if dry_run:
            self.stdout.write(_("Dry run: nothing was stored."))


def _show_progress(rows: int, fraction: float) -> None:
    sys.stderr.write(f"\r{fraction:4.0%}  {formatting.number(rows)}")
    sys.stderr.flush()
