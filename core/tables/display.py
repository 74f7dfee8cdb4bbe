"""Values as the exports spell them."""

import re
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from core.tables.columns import Column, Kind
from core.tables.text import tidy

BOGOTA = ZoneInfo("America/Bogota")

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def one_line(value: object) -> str:
    text = str(value)
    return text if text.isalnum() else tidy(_CONTROL.sub(" ", text))


def figure(value: Any, shown_places: int) -> str:
    """Every digit of the value, with a decimal point and no exponent."""
    number = value if isinstance(value, Decimal) else Decimal(str(value))
    whole, _mark, decimals = f"{number or number.copy_abs():f}".partition(".")
    decimals = decimals.rstrip("0").ljust(shown_places, "0")
    text = f"{whole}.{decimals}" if decimals else whole
    # 1.234 could be read back as a thousand and more; 1.2340 cannot.
    return text + "0" if len(decimals) == 3 and _LIKE_THOUSANDS.fullmatch(text) else text


def local(moment: datetime) -> datetime:
    return moment.astimezone(BOGOTA) if moment.tzinfo else moment


def day(value: date) -> date:
    return local(value).date() if isinstance(value, datetime) else value


def wording(column: Column, *, labelled: bool) -> Callable[[Any], str]:
    """Spells what is neither a figure nor a date. Labels are fixed now, in the language now active."""
    if column.kind is Kind.FLAG:
        yes, no = (_("Yes"), _("No")) if labelled else ("1", "0")
        return lambda value: yes if value else no
    labels = {member.value: str(member.label) for member in column.choices or ()} if labelled else {}

    def one(value: Any) -> str:
        return one_line(labels.get(str(value), value))

    if column.kind in (Kind.CODES, Kind.CHOICES):
        between = ", " if labels else " "
        return lambda values: one(values) if isinstance(values, str) else between.join(map(one, values))
    return one if labels else one_line
