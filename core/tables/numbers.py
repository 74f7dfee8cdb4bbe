"""Figures written with a decimal comma or a decimal point."""

import math
import re
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.errors import RuleError
from core.tables import limits
from core.tables.columns import Column
from core.tables.source import Cell
from core.tables.text import excerpt, tidy

STYLES = ("comma", "point")
EXPONENT = re.compile(r"[+-]?\d+(?:[.,]\d+)?E[+-]?\d+", re.IGNORECASE)

_CURRENCY = r"(?:(?:COP|USD|COL|US) ?\$?|\$)"
_DRESSED = re.compile(
    rf"([+(-]?) ?{_CURRENCY}? ?([+(-]?) ?([0-9.,](?:[0-9.,' ]*[0-9.,])?) ?{_CURRENCY}? ?([)-]?)", re.IGNORECASE
)
_SIGNS = {"": "", "+": "", "-": "-", "()": "-"}
_MARKS = str.maketrans("−–’´", "--''")
# Colombians mark millions with an apostrophe, so 1'200.000 is never twelve hundred.
_FIGURES = {
    style: re.compile(
        rf"(?!.*'[0-9]{{3}}[{mark}][0-9]{{3}}$)"
        rf"([0-9]*|[1-9][0-9]{{0,2}}(?: [0-9]{{3}})+|[1-9][0-9]{{0,2}}(?:['{group}][0-9]{{3}})+)"
        rf"(?:[{mark}]([0-9]+))?"
    )
    for style, mark, group in (("comma", ",", "."), ("point", ".", ","))
}


def readings(text: str) -> dict[str, Decimal]:
    """The value of the text in each style that can read it."""
    text = tidy(text).translate(_MARKS)
    dressed = _DRESSED.fullmatch(text) if len(text) < 80 else None
    if not dressed or (sign := _SIGNS.get(dressed[1] + dressed[2] + dressed[4])) is None:
        return {}
    return {
        style: Decimal(sign + re.sub(r"\D", "", found[1]) + "." + (found[2] or ""))
        for style, pattern in _FIGURES.items()
        if (found := pattern.fullmatch(dressed[3]))
    }


def ambiguous(text: str) -> RuleError:
    message = _(
        "“%(value)s” could have a thousands separator or a decimal mark, and nothing else in the file "
        "says which. State whether the decimal mark is a comma or a point."
    )
    return RuleError("ambiguous_number", message % {"value": excerpt(text)})


def example(style: str | None) -> str:
    return "4,100.25" if style == "point" else "4.100,25"


class Numbers:
    """Converts the cells of one column. With no style, it reads only what both styles agree on."""

    def __init__(self, column: Column, style: str | None) -> None:
        self.column = column
        self.style = style
        # Most cells are plain figures that can break no rule, and a large file has millions of them.
        self.mark, self.group = (",", ".") if style == "comma" else (".", ",")
        plain = rf"[1-9][0-9]{{0,{limits.WHOLE_DIGITS - 1}}}"
        if style:
            plain = rf"(?:{plain}|[1-9][0-9]{{0,2}}(?:[{self.group}][0-9]{{3}}){{1,4}})"
            plain += rf"(?:[{self.mark}][0-9]{{1,{column.places}}})?" if column.places else ""
        self.is_plain = re.compile(plain).fullmatch

    def __call__(self, cell: Cell) -> Decimal:
        if isinstance(cell, str):
            value = self._from_text(cell)
        elif isinstance(cell, int | float) and math.isfinite(cell):
            value = self._from_float(cell)
        else:
            raise self._malformed(cell)
        return self._checked(value, cell)

    def _from_text(self, text: str) -> Decimal:
        found = readings(text)
        if self.style in found:
            return found[self.style]
        if not found:
            raise self._rounded(text) if EXPONENT.fullmatch(text) else self._malformed(text)
        if self.style:
            message = _(
                "“%(value)s” does not follow this file's style of numbers, which is %(example)s. "
                "Use one decimal mark throughout."
            )
            values = {"value": excerpt(text), "example": example(self.style)}
            raise RuleError("mixed_numbers", message % values)
        if len(set(found.values())) > 1:
            raise ambiguous(text)
        return found.popitem()[1]

    def _from_float(self, cell: float) -> Decimal:
        if abs(cell) >= 1e15:
            raise self._rounded(cell)
        if cell == int(cell):
            return Decimal(int(cell))
        # Excel shows 15 digits and the rest is binary noise, unless the centavos lie beyond them.
        shown = float(f"{cell:.15g}") if abs(cell) < 1e13 else cell
        # A subtraction leaves noise within those 15: 4100.25 - 4100.10 is 0.149999999999636.
        rounded = round(shown, self.column.places)
        return Decimal(repr(rounded if abs(rounded - shown) < 1e-11 else shown))

    def _checked(self, value: Decimal, cell: Cell) -> Decimal:
        whole, _mark, decimals = f"{value.copy_abs():f}".partition(".")
        places = self.column.places
        values = {"value": excerpt(cell), "most": places}
        if len(whole) > limits.WHOLE_DIGITS:
            raise RuleError("number_too_large", _("“%(value)s” is too large. Check the figure.") % values)
        if decimals[places:].strip("0"):
            if places:
                message = ngettext(
                    "“%(value)s” has too many decimals. Use at most %(most)s decimal.",
                    "“%(value)s” has too many decimals. Use at most %(most)s decimals.",
                    places,
                )
            else:
                message = _("“%(value)s” has a fraction. Write a whole number.")
            raise RuleError("too_many_decimals", message % values)
        if self.column.positive and value <= 0:
            raise RuleError("not_positive", _("“%(value)s” must be greater than zero.") % values)
        return Decimal(f"{'-' if value < 0 else ''}{whole}.{decimals[:places]}")

    def _malformed(self, cell: Cell) -> RuleError:
        message = _("“%(value)s” is not a number. Write it like %(example)s.")
        return RuleError("bad_number", message % {"value": excerpt(cell), "example": example(self.style)})

    def _rounded(self, cell: Cell) -> RuleError:
        message = _("“%(value)s” may have lost digits in Excel. Format the cell as text and type it in full.")
        return RuleError("rounded_number", message % {"value": excerpt(cell)})
