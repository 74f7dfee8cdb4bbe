"""Turns a raw cell into the value of its column's kind, or raises a RuleError that says what to do."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext as _
from stdnum.co import nit

from core.errors import RuleError
from core.tables.choices import Choices
from core.tables.columns import Column, Kind
from core.tables.dates import Dates
from core.tables.source import Cell
from core.tables.text import excerpt, fold, tidy
from core.tables.vocabulary import FLAGS

_SCIENTIFIC = re.compile(r"\d(?:[.,]\d+E\+?|E\+)\d+", re.IGNORECASE)  # 12E3 may be a true code
_MANGLED = re.compile(rf"{_SCIENTIFIC.pattern}|\d+[.,]00?")
_LIST_BREAK = re.compile(r"[\s,;|]+")
_NIT = re.compile(r"(?:NIT[.: ]*)?([0-9][0-9., ]*?) ?-? ?([0-9])", re.IGNORECASE)
_DASHES = str.maketrans("‐‑‒–—−", "------")


def normalise_nit(text: str) -> str:
    """A NIT with its check digit, however it is punctuated, as 999000100-3."""
    found = _NIT.fullmatch(tidy(text).translate(_DASHES)) if len(text) < 80 else None
    digits = nit.compact(found[1] + found[2]).lstrip("0") if found else ""
    # One in eleven company NITs that lack their check digit would pass for a shorter NIT that has it.
    lacks_digit = len(digits) == 9 and digits[0] in "89" and "-" not in text.translate(_DASHES)
    if lacks_digit or not nit.is_valid(digits):
        message = _("“%(value)s” is not a valid NIT. Check it and include its check digit, as in 999000100-3.")
        raise RuleError("bad_nit", message % {"value": excerpt(text)})
    return f"{digits[:-1]}-{digits[-1]}"


def conversion(column: Column) -> Callable[[Cell], Any]:
    """For a cell that is clean and not empty. Figures need the file's style too: see `Numbers`."""
    match column.kind:
        case Kind.DATE:
            return Dates()
        case Kind.CHOICE:
            one = Choices(column).one
            return lambda cell: one(_as_text(cell))
        case Kind.CHOICES:
            several = Choices(column).several
            return lambda cell: several(_as_text(cell))
        case Kind.FLAG:
            return _flag
        case Kind.NIT:
            return lambda cell: normalise_nit(_digits(cell))
        case Kind.CODE:
            return partial(_code, column)
        case Kind.CODES:
            return partial(_codes, column)
        case Kind.EMAIL:
            return partial(_email, column)
    return partial(_text, column)


def _as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return str(cell)


def within(text: str, most: int) -> str:
    if len(text) > most:
        message = _("“%(value)s” is too long. Use at most %(most)s characters.")
        raise RuleError("too_long", message % {"value": excerpt(text), "most": most})
    return text


def _text(column: Column, cell: Cell) -> str:
    text = _as_text(cell)
    if _SCIENTIFIC.fullmatch(text):  # some text columns hold identity numbers
        raise _mangled(text)
    return within(text, column.max_length)


def _digits(cell: Cell) -> str:
    """The text of a cell that identifies something, unless Excel has taken it for a quantity or a date."""
    text = _as_text(cell).upper()
    if _MANGLED.fullmatch(text) or not (isinstance(cell, str) or (text.isdigit() and len(text) <= 15)):
        raise _mangled(text)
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
    return within(code, column.max_length)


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


def _mangled(text: str) -> RuleError:
    message = _(
        "Excel has turned this code into “%(value)s”. Format the column as text and type the code "
        "again, or use the template."
    )
    return RuleError("mangled_code", message % {"value": excerpt(text)})
