"""Dates as people and spreadsheets write them. The day comes before the month."""

import re
from datetime import date

from django.utils.translation import gettext as _

from core.errors import RuleError
from core.tables.source import Cell
from core.tables.text import excerpt, fold

_MONTH_NAMES = (
    "enero january, febrero february, marzo march, abril april, mayo may, junio june, julio july, "
    "agosto august, septiembre setiembre september, octubre october, noviembre november, diciembre december"
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES.split(", "), 1)
    for name in names.split()
    for length in (3, 4, None)
}
_WEEKDAY = re.compile(r"^(?:lunes|martes|miercoles|jueves|viernes|sabado|domingo|[a-z]+day),? ")
# A time in another zone may fall on another day in Bogotá, so only a bare midnight may have one.
_TIME = re.compile(
    r"(?:t|,? )(?:00:00(?::00(?:\.0+)?)?(?:z|\+00:?00)"
    r"|(?:[01]?\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:[.,]\d+)?)?(?: ?[ap]\.? ?m\.?)?(?: ?-05(?::?00)?)?)$"
)
_YEAR, _DAY, _NAME = r"(?P<year>\d{4}|\d\d)", r"(?P<day>\d\d?)", r"(?P<month>[a-z]+)\.?"
_DAY_FIRST = re.compile(rf"{_DAY} ?([-/. ]) ?(?P<month>\d\d?) ?\2 ?{_YEAR}", re.ASCII)
_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        rf"(?P<year>\d{{4}})[-/. ](?P<month>\d\d?|[a-z]+)[-/. ]{_DAY}",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        rf"{_DAY}(?: de |[-/. ])?{_NAME}(?: del? |, |[-/ ])?{_YEAR}",
        rf"{_NAME}[-/ ]{_DAY}(?: del? |, ?|[-/ ]){_YEAR}",
    )
]
_YEARS = range(1950, 2200)


class Dates:
    """Converts the cells of one column, and remembers enough of them to notice swapped days and months."""

    def __init__(self) -> None:
        self.left_as_text = self.swappable_cell = self.unswappable_cell = False

    def __call__(self, cell: Cell) -> date:
        if isinstance(cell, date) and (day := _date(cell.year, cell.month, cell.day)):
            self.unswappable_cell |= day.day > 12
            self.swappable_cell |= day.day <= 12 and day.day != day.month
            return day
        text = _TIME.sub("", _WEEKDAY.sub("", fold(str(cell)[:80]))).removesuffix(".0")
        for form in (_DAY_FIRST, *_FORMS):
            if found := form.fullmatch(text):
                year = int(found["year"]) + (2000 if len(found["year"]) == 2 else 0)
                month = int(found["month"]) if found["month"].isdigit() else _MONTHS.get(found["month"], 0)
                if day := _date(year, month, int(found["day"])):
                    self.left_as_text |= form is _DAY_FIRST and day.day > 12
                    return day
                if form is _DAY_FIRST and _date(year, int(found["day"]), month):
                    message = _(
                        "“%(value)s” has the month first. Write every date in the file day first, "
                        "as 27/06/2025, or as 2025-06-27."
                    )
                    raise RuleError("month_first", message % {"value": excerpt(cell)})
        if re.fullmatch(r"[3-6]\d{4}(?:[.,]\d+)?", text):
            message = _("“%(value)s” is Excel's number for a date. Give the cell a date format.")
        else:
            message = _("“%(value)s” is not a date. Write it as 27/06/2025 or 2025-06-27.")
        raise RuleError("bad_date", message % {"value": excerpt(text if isinstance(cell, float) else cell)})

    def check_column(self) -> None:
        """An English-language Excel turns 01/07/2025 into 7 January and leaves 27/06/2025 as text."""
        if self.left_as_text and self.swappable_cell and not self.unswappable_cell:
            message = _(
                "Some dates here are date cells and others are text, which happens when Excel swaps "
                "days and months. Check them, and write them all in the same way."
            )
            raise RuleError("mixed_dates", message)


def _date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day) if year in _YEARS else None
    except ValueError:
        return None
