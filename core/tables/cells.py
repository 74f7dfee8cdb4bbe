"""Turns a raw cell into the value of its column's kind, or raises a RuleError that says what to do."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext as _
from stdnum.co import nit

from core.errors import RuleError
from core.tables import limits
from core.tables.columns import Column, Kind
from core.tables.dates import Dates
from core.tables.numbers import Numbers
from core.tables.source import Cell
from core.tables.text import excerpt, fold, key, restore, tidy
from core.tables.unpack import MERGED
from core.tables.vocabulary import CHOICES, FLAGS, in_both_languages, synonyms

_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")
_GARBLED = re.compile("\ufffd|Ã[¡©\u00ad±³º¼‘“‰š]")  # UTF-8 that was once read as Windows-1252
_EXCEL_ERROR = re.compile(
    r"#(?:N/[AD]|[¡¿]?(?:REF|VALUE|VALOR|NAME|NOMBRE|DIV/0|NUM|NULL|NULO|SPILL|CALC)[!?]|##+)", re.IGNORECASE
)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how other systems protect leading zeros
_MANGLED = re.compile(r"\d(?:[.,]\d+E\+?|E\+)\d+|\d+[.,]00?")
_LIST_BREAK = re.compile(r"[\s,;|]+")
_NIT = re.compile(r"(?:NIT[.: ]*)?([0-9][0-9., ]*?) ?-? ?([0-9])", re.IGNORECASE)
_DASHES = str.maketrans("‐‑‒–—−", "------")
_CACHED_CELLS, _CACHED_LENGTH = 20_000, 80


class Converter(dict[Cell, Any]):
    """`converter[cell]` is the cell's value. It is a dict so that a repeated cell runs no Python code."""

    def __init__(self, column: Column, number_style: str | None, *, defused: bool) -> None:
        self.column = column
        self.defused = defused
        self.convert = _conversion(column, number_style)
        self.is_code = column.kind is Kind.CODE
        self.code_lengths = range(column.width or 1, column.max_length + 1)
        self.is_bare = self.convert.is_bare if isinstance(self.convert, Numbers) else None

    def __missing__(self, cell: Cell) -> Any:
        # Two short cuts for the cells that seldom repeat: trade ids and figures.
        value: Any
        if type(cell) is not str:
            value = self._value(cell)
        elif self.is_code and cell.isalnum() and cell.isascii() and len(cell) in self.code_lengths:
            value = cell.upper()
        elif self.is_bare and self.is_bare(cell):
            value = Decimal(cell.replace(",", "."))
        else:
            value = self._value(cell)
            if isinstance(value, list) or len(cell) > _CACHED_LENGTH:  # rows must not share a list
                return value
        if len(self) >= _CACHED_CELLS:
            self.clear()
        if type(value) is not list:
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
        _within(text, limits.CELL_LENGTH)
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


def normalise_nit(text: str) -> str:
    """A NIT with its check digit, however it is punctuated, as 999000100-3."""
    found = _NIT.fullmatch(tidy(text).translate(_DASHES)) if len(text) < 80 else None
    digits = nit.compact(found[1] + found[2]).lstrip("0") if found else ""
    # One in eleven company NITs that lack their check digit would pass for a shorter NIT that has it.
    lacks_digit = len(digits) == 9 and digits[0] in "89" and "-" not in text.translate(_DASHES)
    if lacks_digit or not nit.is_valid(digits):
        message = _(
            "“%(value)s” is not a valid NIT. Check it and include its check digit, as in 999000100-3."
        )
        raise RuleError("bad_nit", message % {"value": excerpt(text)})
    return f"{digits[:-1]}-{digits[-1]}"


def _conversion(column: Column, number_style: str | None) -> Callable[[Cell], Any]:
    match column.kind:
        case Kind.NUMBER:
            return Numbers(column, number_style)
        case Kind.DATE:
            return Dates()
        case Kind.CHOICE:
            return _Choices(column).one
        case Kind.CHOICES:
            return _Choices(column).several
        case Kind.FLAG:
            return _flag
        case Kind.NIT:
            return lambda cell: normalise_nit(_digits(cell))
        case _:
            return partial(
                {Kind.CODE: _code, Kind.CODES: _codes, Kind.EMAIL: _email}.get(column.kind, _text), column
            )


def _as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return str(cell)


def _within(text: str, most: int) -> str:
    if len(text) > most:
        message = _("“%(value)s” is too long. Use at most %(most)s characters.")
        raise RuleError("too_long", message % {"value": excerpt(text), "most": most})
    return text


def _text(column: Column, cell: Cell) -> str:
    return _within(
        _digits(cell) if isinstance(cell, float) and cell >= 1e15 else _as_text(cell), column.max_length
    )


def _digits(cell: Cell) -> str:
    """The text of a cell that identifies something, unless Excel has taken it for a quantity or a date."""
    text = _as_text(cell).upper()
    if _MANGLED.fullmatch(text) or not (isinstance(cell, str) or (text.isdigit() and len(text) <= 15)):
        message = _(
            "Excel has turned this code into “%(value)s”. Format the column as text and type the code "
            "again, or use the template."
        )
        raise RuleError("mangled_code", message % {"value": excerpt(text)})
    return text


def _code(column: Column, cell: Cell) -> str:
    code = _digits(cell)
    if code[:1] == "'" and code[1:].isdigit():  # typed to keep the zeros, in a cell that was text already
        code = code[1:]
    if column.width and code.isdigit() and len(code) < column.width:
        message = _(
            "“%(value)s” should have %(width)s characters: Excel may have dropped its leading zeros. "
            "Format the column as text and type the code again, or use the template."
        )
        raise RuleError("lost_zeros", message % {"value": excerpt(code), "width": column.width})
    return _within(code, column.max_length)


def _codes(column: Column, cell: Cell) -> list[str]:
    return list(dict.fromkeys(_code(column, part) for part in _LIST_BREAK.split(_digits(cell)) if part))


def _email(column: Column, cell: Cell) -> str:
    address = _text(column, cell).removeprefix("mailto:")
    try:
        validate_email(address)
    except ValidationError:
        message = _("“%(value)s” is not an email address. Write one address, like name@example.com.")
        raise RuleError("bad_email", message % {"value": excerpt(cell)}) from None
    return address


def _flag(cell: Cell) -> bool:
    if (flag := FLAGS.get(fold(_as_text(cell)))) is None:
        message = _("“%(value)s” is neither yes nor no. Write Yes, No, 1 or 0.")
        raise RuleError("bad_flag", message % {"value": excerpt(cell)})
    return flag


class _Choices:
    def __init__(self, column: Column) -> None:
        self.members = list(column.choices or ())
        # From the weakest claim on a word to the strongest.
        spellings = [
            *((word, each) for each in self.members for word in synonyms(CHOICES, each.value)),
            *((word, each) for each in self.members for word in in_both_languages(each.label)),
            *((each.value, each) for each in self.members),
        ]
        self.known: dict[str, str] = {key(word): each.value for word, each in spellings}
        self.most_words = max((len(word.split()) for word, _each in spellings), default=0) + 2

    def one(self, cell: Cell) -> str:
        if (value := self.known.get(key(_as_text(cell)))) is None:
            raise self._unknown(cell)
        return value

    def several(self, cell: Cell) -> list[str]:
        """Labels have spaces of their own (`renta fija divisas`), so the longest match goes first."""
        parts = [part for part in _LIST_BREAK.split(_as_text(cell).replace("/", " ")) if key(part)]
        values = []
        while parts:
            for count in range(min(len(parts), self.most_words), 0, -1):
                if (value := self.known.get(key(" ".join(parts[:count])))) is not None:
                    values.append(value)
                    break
            else:
                if fold(parts[0]) not in ("y", "and"):
                    raise self._unknown(cell)
            del parts[:count]
        if not values:
            raise self._unknown(cell)
        return list(dict.fromkeys(values))

    def _unknown(self, cell: Cell) -> RuleError:
        message = _("“%(value)s” is not one of the choices. Use: %(choices)s.")
        choices = ", ".join(str(member.label) for member in self.members)
        return RuleError("bad_choice", message % {"value": excerpt(cell), "choices": choices})


def _excel_error() -> RuleError:
    message = _("This cell holds an Excel error or a formula with no result. Replace it with its value.")
    return RuleError("cell_error", message)


def _merged() -> RuleError:
    return RuleError("merged_cell", _("This cell is merged with the one above. Unmerge it and fill it in."))
