"""Turns the lines under a header into records, and gathers their faults."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from operator import getitem, itemgetter
from typing import Any

from django.utils.translation import gettext as _

from core.errors import Problem, RowsRefused, RuleError
from core.tables import limits
from core.tables.columns import Kind, Row
from core.tables.converters import converter_for
from core.tables.dates import Dates
from core.tables.headers import Layout
from core.tables.source import Cell
from core.tables.text import excerpt, fold, key, tidy

Progress = Callable[[int, float], None]
PROGRESS_ROWS = 5000
_TOTALS = ("total", "totales", "totals", "subtotal", "total general", "gran total", "grand total", "suma")
_CASES = (str.lower, str.upper, str.title, str.capitalize)


class Records:
    """One pass over a table."""

    def __init__(self, layout: Layout, number_style: str | None, progress: Progress | None) -> None:
        self.layout = layout
        self.progress = progress or (lambda rows, fraction: None)
        self.problems: list[Problem] = []
        self.width = len(layout.cells)
        self.converters = {
            place: converter_for(column, number_style, defused=bool(layout.grid.separator))
            for place, column in layout.places.items()
        }
        # Left of the first header there is only a margin or a count of rows.
        named = {*layout.places, *layout.ignored}
        self.unnamed = [place for place in range(min(named), self.width) if place not in named]
        self.header = {place: key(str(layout.cells[place])) for place in layout.places}

    def __iter__(self) -> Iterator[Row]:
        try:
            yield from self._read()
        except RowsRefused as fault:  # the file cannot be read past this point
            self.problems += fault.problems
        for converter in self.converters.values():
            if isinstance(converter.convert, Dates):
                try:
                    converter.convert.check_column()
                except RuleError as error:
                    self.problems.append(Problem(error.message, None, converter.column.name, error.code))
        if self.problems:
            raise RowsRefused(self.problems[: RowsRefused.MOST_PROBLEMS])

    def _read(self) -> Iterator[Row]:
        # This loop runs a million times, so a sound row costs a few calls, all of them in C.
        grid, width, unnamed = self.layout.grid, self.width, self.unnamed
        names = [column.name for column in self.layout.places.values()]
        converters = list(self.converters.values())
        first = min(self.converters, key=lambda place: self.layout.places[place].optional)
        pick = itemgetter(*self.converters, first)  # the spare item makes a tuple even of one column
        # How a repeated header or a row of totals begins. Either could pass for a sound row.
        odd = {self.layout.cells[first], ""}
        odd |= {case(word) + end for word in _TOTALS for case in _CASES for end in ("", ":")}
        empty = dict.fromkeys(names)
        count = 0
        for count, (number, cells) in enumerate(islice(grid.lines(), self.layout.row, None), 1):
            if not count % PROGRESS_ROWS:
                self.progress(count, grid.fraction)
            record: dict[str, Any] | None = None
            if len(cells) == width and cells[first] not in odd and not (unnamed and self._stray(cells)):
                try:  # noqa: SIM105
                    record = dict(zip(names, map(getitem, converters, pick(cells))))  # noqa: B905
                except RuleError:
                    pass
            if record is None:
                record = self._examine(number, cells)
                if len(self.problems) >= RowsRefused.MOST_PROBLEMS:
                    return
            if record and record != empty:
                yield number, record
        self.progress(count, 1.0)

    def _examine(self, number: int, cells: Sequence[Cell]) -> dict[str, Any] | None:
        """The slow way, for a row that is blank, ragged, a repeat of the header or at fault."""
        if all(map(_is_blank, cells)):
            return None
        if misshapen := self._misshapen(cells):
            self.problems.append(Problem.from_error(misshapen, number))
            return None
        cells = [*cells, *[""] * (self.width - len(cells))]
        if all(_is_blank(cells[place]) for place in self.converters):
            return None
        if all(key(str(cells[place])) == word for place, word in self.header.items()):
            return None
        if self._is_total(cells):
            message = _("This row seems to hold totals, not data. Delete it.")
            self.problems.append(Problem(message, number, code="total_row"))
            return None
        record = {}
        for place, converter in self.converters.items():
            try:
                record[converter.column.name] = converter[cells[place]]
            except RuleError as error:
                self.problems.append(Problem(error.message, number, converter.column.name, error.code))
        return record if len(record) == len(self.converters) else None

    def _is_total(self, cells: Sequence[Cell]) -> bool:
        """Figures, and nothing else but perhaps the word for a total."""
        places = self.layout.places
        others = [place for place, column in places.items() if column.kind is not Kind.NUMBER]
        needed = [place for place in others if not places[place].optional]
        return (
            len(needed) > 1
            and any(not _is_blank(cells[place]) for place in places.keys() - others)
            and all(fold(str(cells[place])).rstrip(":") in ("", *_TOTALS) for place in others)
        )

    def _stray(self, cells: Sequence[Cell]) -> list[Cell]:
        """What the row holds under no header."""
        loose = [cells[place] for place in self.unnamed if place < len(cells)] + list(cells[self.width :])
        return [cell for cell in loose if cell != "" and not _is_blank(cell)]

    def _misshapen(self, cells: Sequence[Cell]) -> RuleError | None:
        if stray := self._stray(cells[: limits.COLUMNS]) or list(filter(None, cells[limits.COLUMNS :])):
            message = _(
                "“%(value)s” is under no header. Name its column or delete it, and check that no "
                "separator has split a cell in two."
            )
            return RuleError("extra_cells", message % {"value": excerpt(stray[0])})
        for place, column in self.layout.places.items():
            if place >= len(cells) and not column.optional:
                message = _("The row ends before this column. Complete it, or delete it if it is not data.")
                return RuleError("short_row", message, field=column.name)
            # An unquoted 4100,25 pushes the later cells along, and the last may well be empty.
            if column.kind is Kind.NUMBER and len(cells) > self.width and self.layout.grid.separator == ",":
                whole, rest = (str(cell).strip() for cell in cells[place : place + 2])
                if whole.lstrip("-$ ").replace(".", "").isdigit() and rest.isdigit():
                    message = _(
                        "A comma seems to have split “%(value)s” in two. Put the number in quotation "
                        "marks, or save the file with semicolons."
                    )
                    value = excerpt(f"{whole},{rest}")
                    return RuleError("split_number", message % {"value": value}, field=column.name)
        return None


def _is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not tidy(cell)
