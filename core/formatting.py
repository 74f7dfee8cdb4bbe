"""Figures and dates as people in Colombia write them, in both languages."""

from datetime import date, datetime
from decimal import Decimal

from django.utils import timezone
from django.utils.dateformat import format as format_date
from django.utils.translation import get_language
from django.utils.translation import gettext as _

_SWAP_MARKS = str.maketrans(",.", ".,")


def number(value: Decimal | int, places: int = 0) -> str:
    """1.234.567,89 with at least `places` decimals. It never rounds a figure."""
    whole, _point, decimals = f"{Decimal(value) + 0:,f}".partition(".")
    decimals = decimals.rstrip("0").ljust(places, "0")
    return (f"{whole}.{decimals}" if decimals else whole).translate(_SWAP_MARKS)


def amount(value: Decimal | int) -> str:
    return number(value, 2)


def day(value: date) -> str:
    return f"{value:%d/%m/%Y}"


def moment(value: datetime) -> str:
    return f"{timezone.localtime(value):%d/%m/%Y %H:%M}"


def long_day(value: date) -> str:
    # Translators: a Django date format, as in "27 June 2025".
    return _in_sentence(format_date(value, _("j F Y")))


def month(value: date) -> str:
    # Translators: a Django date format, as in "June 2025".
    return _in_sentence(format_date(value, _("F Y")))


def _in_sentence(text: str) -> str:
    return text if (get_language() or "en").startswith("en") else text.lower()
