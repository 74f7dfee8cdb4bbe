"""Cleans each raw cell and converts it, as few times as a large file allows."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from core.errors import RuleError
from core.tables import limits
from core.tables.cells import conversion, within
from core.tables.columns import Column, Kind
from core.tables.numbers import Numbers
from core.tables.source import Cell
from core.tables.text import excerpt, restore, tidy
from core.tables.unpack import MERGED

_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")
_GARBLED = re.compile("\ufffd|Ã[¡©\u00ad±³º¼‘“‰š]")  # UTF-8 that was once read as Windows-1252
_EXCEL_ERROR = re.compile(
    r"#(?:N/[AD]|[¡¿]?(?:REF|VALUE|VALOR|NAME|NOMBRE|DIV/0|NUM|NULL|NULO|SPILL|CALC)[!?]|##+)", re.IGNORECASE
)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how other systems protect leading zeros
_CACHED_CELLS, _CACHED_LENGTH = 20_000, 80


class Converter(dict[Cell, Any]):
    """`converter[cell]` is the cell's value. It is a dict so that a repeated cell runs no Python code."""

    __slots__ = ("column", "convert", "defused")

    def __init__(self, column: Column, convert: Callable[[Cell], Any], defused: bool) -> None:
        self.column = column
        self.convert = convert
        self.defused = defused

    def __missing__(self, cell: Cell) -> Any:
        value = self._value(cell)
        is_long = isinstance(cell, str) and len(cell) > _CACHED_LENGTH
        if not is_long and not isinstance(value, list):  # rows must not share a list
            if len(self) >= _CACHED_CELLS:
                self.clear()
            self[cell] = value
        return value

    def _value(self, cell: Cell) -> Any:
        if isinstance(cell, bytes):
            raise _merged() if cell == MERGED else _excel_error()
        if isinstance(cell, str):
            cell = self._cleaned(cell)
        value = None if cell == "" else self.convert(cell)
        if value is not None and value != []:
            return value
        if self.column.optional or self.column.blank:
            return None
        raise RuleError("missing_value", _("This cell is empty. Fill it in."))

    def _cleaned(self, text: str) -> str:
        within(text, limits.CELL_LENGTH)
        if _CONTROL.search(text):
            message = _("“%(value)s” has an invisible control character. Type the cell again.")
            raise RuleError("bad_character", message % {"value": excerpt(text)})
        if _GARBLED.search(text):
            message = _("“%(value)s” has damaged accents. Correct them and save the file as XLSX.")
            raise RuleError("bad_character", message % {"value": excerpt(text)})
        text = tidy(text)
        if _EXCEL_ERROR.fullmatch(text):
            raise _excel_error()
        if not self.defused:
            return text
        return kept[1].strip() if (kept := _KEPT_AS_TEXT.fullmatch(text)) else restore(text)


class _CodeConverter(Converter):
    """Trade ids never repeat, so a plain code has a short cut of its own."""

    __slots__ = ("is_plain",)

    def __init__(self, column: Column, defused: bool) -> None:
        super().__init__(column, conversion(column), defused)
        least = min(column.width or 1, column.max_length)
        plain = rf"\w[\w/-]{{{least - 1},{column.max_length - 1}}}"
        self.is_plain = re.compile(plain, re.ASCII).fullmatch

    def __missing__(self, cell: Cell) -> Any:
        if type(cell) is not str or not self.is_plain(cell):
            return super().__missing__(cell)
        value = cell.upper()
        if len(self) < _CACHED_CELLS:
            self[cell] = value
        return value


class _NumberConverter(Converter):
    """Amounts seldom repeat, so a plain figure has a short cut of its own."""

    __slots__ = ("group", "is_plain", "mark")

    def __init__(self, column: Column, numbers: Numbers, defused: bool) -> None:
        super().__init__(column, numbers, defused)
        self.is_plain, self.group, self.mark = numbers.is_plain, numbers.group, numbers.mark

    def __missing__(self, cell: Cell) -> Any:
        if type(cell) is not str or not self.is_plain(cell):
            return super().__missing__(cell)
        value = Decimal(cell.replace(self.group, "").replace(self.mark, "."))
        if len(self) < _CACHED_CELLS:
            self[cell] = value
        return value


def converter_for(column: Column, number_style: str | None, *, defused: bool) -> Converter:
    """`defused` is for text files, where an export puts an apostrophe before what looks like a formula."""
    if column.kind is Kind.CODE:
        return _CodeConverter(column, defused)
    if column.kind is Kind.NUMBER:
        return _NumberConverter(column, Numbers(column, number_style), defused)
    return Converter(column, conversion(column), defused)


def _excel_error() -> RuleError:
    message = _("This cell holds an Excel error or a formula with no result. Replace it with its value.")
    return RuleError("cell_error", message)


def _merged() -> RuleError:
    return RuleError("merged_cell", _("This cell is merged with the one above. Unmerge it and fill it in."))
