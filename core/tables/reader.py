"""The one reader behind every upload and `load`: an ordinary file gives the same records as a clean one."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import IO

from django.utils.translation import gettext as _

from core.errors import RowsRefused
from core.tables import limits, numbers
from core.tables.columns import Column, Kind, Row
from core.tables.delimited import text_grids
from core.tables.headers import Headers, Layout
from core.tables.records import Progress, Records
from core.tables.source import Grid, refusal
from core.tables.text import excerpt
from core.tables.workbook import SIGNATURES, sheet_grids


class Table:
    """A file whose header and style of numbers are known. The file must stay open while it is read."""

    def __init__(
        self, layout: Layout, number_style: str | None, progress: Progress | None, other_sheets: list[str]
    ) -> None:
        self._layout = layout
        self._number_style = number_style
        self._progress = progress
        self._other_sheets = other_sheets
        self.present = frozenset(column.name for column in layout.places.values())

    @property
    def understood(self) -> list[tuple[str, str]]:
        """How the file was read, for a preview."""
        facts = self._layout.grid.facts()
        if self._number_style:
            style = _("Decimal comma") if self._number_style == "comma" else _("Decimal point")
            facts.append((_("Number style"), f"{style} ({numbers.example(self._number_style)})"))
        facts.append((_("Header row"), str(self._layout.row)))
        if self._layout.ignored:
            facts.append((_("Ignored columns"), ", ".join(map(excerpt, self._layout.ignored.values()))))
        if self._other_sheets:
            facts.append((_("Ignored sheets"), ", ".join(self._other_sheets)))
        return [(label, value if value.isprintable() else excerpt(value)) for label, value in facts]

    def rows(self) -> Iterator[Row]:
        """The sound rows, then RowsRefused if any was not. Keep nothing until the last has been read."""
        return iter(Records(self._layout, self._number_style, self._progress))


def read_table(
    file: IO[bytes], columns: Sequence[Column], *, number_style: str | None = None, progress: Progress | None = None
) -> Table:
    """`number_style` is the decimal mark, "comma" or "point", for a file that does not show its own."""
    if number_style and number_style not in numbers.STYLES:
        raise ValueError(f"number_style must be one of {numbers.STYLES}")
    grids = _grids(file)
    layout = Headers(columns).locate(grids)
    others = [grid.name for grid in grids if grid.name != layout.grid.name]
    return Table(layout, number_style or _settle_number_style(layout), progress, others)


def _grids(file: IO[bytes]) -> list[Grid]:
    file.seek(0, os.SEEK_END)
    size = file.tell()
    if not size:
        raise refusal("empty_file", _("The file is empty. Check that it was saved, and send it again."))
    if size > limits.FILE_BYTES:
        message = _("The file is larger than %(most)s MB. Split it into smaller files.")
        raise refusal("file_too_large", message % {"most": limits.FILE_BYTES // limits.MEGABYTE})
    file.seek(0)
    format = SIGNATURES.get(file.read(4))
    return sheet_grids(file, format) if format else text_grids(file, size)


def _settle_number_style(layout: Layout) -> str | None:
    """The style of the first figure that has only one reading. `rows` refuses any that contradicts it."""
    places = [place for place, column in layout.places.items() if column.kind is Kind.NUMBER]
    if not places:
        return None
    doubt = None
    with suppress(RowsRefused):  # `rows` will report it, with the faults that come before it
        for number, cells in islice(layout.grid.lines(), layout.row, None):
            for place in places:
                cell = cells[place] if place < len(cells) else ""
                if not isinstance(cell, str) or not ("." in cell or "," in cell):
                    continue
                found = numbers.readings(cell)
                if len(found) == 1:
                    return found.popitem()[0]
                if found and not doubt:
                    error = numbers.ambiguous(cell)
                    doubt = refusal(error.code, error.message, number, layout.places[place].name)
    if doubt:
        raise doubt
    return None
