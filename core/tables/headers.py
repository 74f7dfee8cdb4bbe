"""Finds the header row, and which column each of its cells names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from itertools import islice

from django.utils.translation import gettext as _

from core.errors import Problem, RowsRefused
from core.tables import limits
from core.tables.columns import Column, Kind
from core.tables.source import Cell, Grid, refusal, too_many_columns
from core.tables.text import excerpt, key, tidy, words
from core.tables.vocabulary import HEADERS, in_both_languages, synonyms

_REMARK = re.compile(r"\([^()]*\)[\s*:]*$")  # Precio (COP)
_LONGEST_HEADER = 200
_ALIKE = 0.8


@dataclass
class Layout:
    grid: Grid
    row: int
    cells: Sequence[Cell]
    places: dict[int, Column] = field(default_factory=dict)
    ignored: dict[int, str] = field(default_factory=dict)
    repeated: list[Column] = field(default_factory=list)
    missing: list[Column] = field(default_factory=list)

    def has_data(self) -> bool:
        lines = islice(self.grid.lines(), self.row, None)
        return any(tidy(str(cell)) for _number, cells in lines for cell in cells)


class Headers:
    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = [column for column in columns if column.kind is not Kind.MOMENT]
        self.spellings: dict[str, list[str]] = {column.name: [] for column in columns}
        self.known: dict[str, Column] = {}
        # In order of precedence, for a word that could mean two columns.
        self._learn([(column, [column.name]) for column in columns])
        self._learn([(column, in_both_languages(column.label)) for column in columns])
        self._learn([(column, column.aliases) for column in columns])
        self.declared = set(self.known)
        self._learn([(column, synonyms(HEADERS, column.name)) for column in columns])

    def _learn(self, entries: Sequence[tuple[Column, Sequence[str]]]) -> None:
        for column, spellings in entries:
            self.spellings[column.name] += spellings
            for spelling in filter(key, spellings):
                self.known.setdefault(key(spelling), column)

    def locate(self, grids: Sequence[Grid]) -> Layout:
        """The best header in the file, or a refusal that says all that is wrong with it."""
        layouts: list[Layout] = []
        faults: list[RowsRefused] = []
        for grid in grids:
            try:
                layouts += self._search(grid)
            except RowsRefused as fault:  # expected of a wrong separator
                faults.append(fault)
        if not layouts:
            raise faults[0] if len(faults) == len(grids) > 0 else self._no_header()
        best = max(layouts, key=_merit)
        whole = [layout for layout in layouts if layout.grid.name and not layout.missing]
        if len(whole) > 1 and (filled := [layout for layout in whole if layout.has_data()]):
            if len(filled) > 1:
                message = _("Several sheets have these columns: %(sheets)s. Upload one sheet at a time.")
                names = ", ".join(excerpt(layout.grid.name) for layout in filled)
                raise refusal("several_sheets", message % {"sheets": names})
            best = filled[0]
        if problems := self._problems(best):
            raise RowsRefused(problems)
        return best

    def _search(self, grid: Grid) -> list[Layout]:
        """The grid's likeliest header, if any row names a column."""
        found = []
        for number, cells in islice(grid.lines(), limits.HEADER_ROWS):
            layout = self._match(grid, number, cells)
            if layout.places:
                found.append(layout)
                if not layout.missing and (len(layout.places) > 1 or len(self.columns) == 1):
                    break
        return [max(found, key=_merit)] if found else []

    def _match(self, grid: Grid, number: int, cells: Sequence[Cell]) -> Layout:
        layout = Layout(grid, number, cells)
        texts = [tidy(str(cell)[:_LONGEST_HEADER]) for cell in cells[: limits.COLUMNS]]
        keys = {place: self._key(text) for place, text in enumerate(texts) if text}
        declared = {self.known[word].name for word in keys.values() if word in self.declared}
        for place, word in keys.items():
            column = self.known.get(word)
            # Beside a column's own header, a mere synonym is some other column: `Precio` and `Tasa`.
            outranked = column and word not in self.declared and column.name in declared
            if column is None or column.kind is Kind.MOMENT or outranked:
                layout.ignored[place] = texts[place]
            elif column in layout.places.values():
                layout.repeated.append(column)
            else:
                layout.places[place] = column
        found = layout.places.values()
        layout.missing = [column for column in self.columns if not column.optional and column not in found]
        return layout

    def _key(self, text: str) -> str:
        return word if (word := key(text)) in self.known else key(_REMARK.sub("", text))

    def _problems(self, layout: Layout) -> list[Problem]:
        if any(layout.cells[limits.COLUMNS :]):
            return too_many_columns(layout.row).problems
        problems = []

        def report(code: str, column: Column, message: str, header: str = "") -> None:
            values = {"label": column.label, "header": excerpt(header)}
            problems.append(Problem(message % values, layout.row, column.name, code))

        for column in dict.fromkeys(layout.repeated):
            report("repeated_column", column, _("Two columns mean “%(label)s”. Delete or rename one."))
        for column in layout.missing:
            report("missing_column", column, _("The column “%(label)s” is missing. Add it to the header."))
        absent = [column for column in self.columns if column not in layout.places.values()]
        for header in layout.ignored.values():
            if not absent or self._key(header) in self.known:
                continue
            likeness = {column: self._likeness(header, column) for column in absent}
            nearest = max(absent, key=likeness.__getitem__)
            if nearest.optional and likeness[nearest] >= _ALIKE:
                message = _(
                    "The header “%(header)s” looks like “%(label)s”. Correct it, or delete the column "
                    "if it is something else."
                )
                report("misspelt_column", nearest, message, header)
        return problems

    def _likeness(self, header: str, column: Column) -> float:
        best, typed = 0.0, words(header)
        for spelling in self.spellings[column.name]:
            meant = words(spelling)
            # `Account, buyer`, `Cta. comp.` and `No. cuenta comprador` have the words, not the spelling.
            if len(meant) > 1 and all(any(_shortens(part, word) for part in typed) for word in meant):
                best = max(best, _ALIKE)
            best = max(best, SequenceMatcher(None, "".join(typed), "".join(meant)).ratio())
        return best

    def _no_header(self) -> RowsRefused:
        labels = [str(column.label) for column in self.columns if not column.optional]
        message = _("No header was found. Put a row with these names above the data: %(columns)s.")
        return refusal("no_header", message % {"columns": ", ".join(labels)})


def _merit(layout: Layout) -> tuple[bool, int]:
    return not layout.missing, len(layout.places)


def _shortens(part: str, word: str) -> bool:
    letters = iter(word)
    return part == word or (len(part) > 2 and part[0] == word[0] and all(each in letters for each in part))
