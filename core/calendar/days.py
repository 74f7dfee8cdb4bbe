"""Business days. Assumed: those of the Bogotá exchange; in both currencies, also the Federal Reserve's."""

from collections.abc import Callable
from datetime import date, timedelta
from functools import cache

import holidays

from core.calendar.models import CalendarChange, Market

DAY = timedelta(days=1)


@cache
def _holidays(market: str, year: int) -> frozenset[date]:
    return frozenset(holidays.financial_holidays(market, years=year))


class Calendar:
    """Reads staff's changes once. Make a new one for each piece of work, so that it sees later changes."""

    def __init__(self) -> None:
        changes = CalendarChange.objects.values_list("market", "date", "is_open")
        self._changes = {(market, day): is_open for market, day, is_open in changes}

    def _is_open(self, market: str, day: date) -> bool:
        usually = day.weekday() < 5 and day not in _holidays(str(market), day.year)
        return self._changes.get((market, day), usually)

    def is_business_day(self, day: date) -> bool:
        return self._is_open(Market.BOGOTA, day)

    def in_both_currencies(self, day: date) -> bool:
        return self.is_business_day(day) and self._is_open(Market.FEDERAL_RESERVE, day)

    def add(self, day: date, business_days: int) -> date:
        """The last day of a term that starts on the business day after `day`. Negative counts back."""
        return _step(day, business_days, self.is_business_day)

    def add_in_both_currencies(self, day: date, business_days: int) -> date:
        return _step(day, business_days, self.in_both_currencies)

    def days_left(self, today: date, deadline: date) -> int:
        """Business days after `today`, up to and including `deadline`."""
        return sum(self.is_business_day(today + DAY * n) for n in range(1, (deadline - today).days + 1))


def _step(day: date, count: int, counts: Callable[[date], bool]) -> date:
    direction = DAY if count > 0 else -DAY
    for _ in range(abs(count)):
        day += direction
        while not counts(day):
            day += direction
    return day


def month_end(month: date) -> date:
    return (month.replace(day=28) + 4 * DAY).replace(day=1) - DAY


def previous_month(day: date) -> date:
    return (day.replace(day=1) - DAY).replace(day=1)
