"""What the reader needs from a file of any format: grids of raw cells."""

from collections.abc import Iterator, Sequence
from datetime import date, time, timedelta
from typing import Protocol

from django.utils.translation import gettext as _

from core.errors import Problem, RowsRefused
from core.tables import limits

Cell = str | int | float | date | time | timedelta | bytes
"""Bytes stand for a spreadsheet cell that has no value to trust: an error, or one merged away."""

Line = tuple[int, Sequence[Cell]]


class Grid(Protocol):
    """One way to see a file as rows: a sheet of a workbook, or text split at one separator."""

    separator: str  # empty for a sheet
    name: str  # empty for text
    fraction: float  # how far the latest `lines()` has got

    def lines(self) -> Iterator[Line]: ...

    def facts(self) -> list[tuple[str, str]]: ...


def refusal(code: str, message: str, row: int | None = None, column: str = "") -> RowsRefused:
    return RowsRefused([Problem(message, row, column, code)])


def unsupported() -> RowsRefused:
    return refusal(
        "unsupported_format",
        _("This is not a CSV, XLSX or XLS file, whatever its name. Open it in Excel and save it as XLSX."),
    )


def too_many_rows() -> RowsRefused:
    message = _("The file has more than %(most)s rows. Split it into smaller files.")
    return refusal("too_many_rows", message % {"most": limits.ROWS})


def too_many_columns(row: int | None = None) -> RowsRefused:
    message = _("The file has more than %(most)s columns. Delete those that are not needed.")
    return refusal("too_many_columns", message % {"most": limits.COLUMNS}, row)
