"""When a month can be reported. Business dates may run far behind the wall clock, so both are read."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Max, Min, Q

from accounts.segments.models import Session
from accounts.segments.sessions import business_date
from compliance.reports.models import ReportedMonth
from compliance.reports.parameters import REPORT_DAYS
from core import clock
from core.calendar.days import DAY, Calendar, month_end


def deadline(month: date) -> date:
    return month_end(month) + REPORT_DAYS.get() * DAY


def has_begun(month: date) -> bool:
    return month <= max(clock.today(), business_date())


def is_over(month: date) -> bool:
    return month_end(month) < max(clock.today(), business_date())


def books_are_closed(month: date) -> bool:
    """No segment with allocations or transfers can book another one in the month."""
    end = month_end(month)
    sessions = Session.objects.filter(Q(segment__has_allocation=True) | Q(segment__has_transfer=True))
    if sessions.filter(closed_at=None, business_date__lte=end).exists():
        return False
    latest = list(sessions.values("segment").annotate(day=Max("business_date")).values_list("day", flat=True))
    return bool(latest) and Calendar().add(min(latest), 1) > end


def in_the_books() -> Iterator[date]:
    """From the month of the first session to that of the latest."""
    span = Session.objects.aggregate(first=Min("business_date"), last=Max("business_date"))
    month = span["first"] and span["first"].replace(day=1)
    while month and month <= span["last"]:
        yield month
        month = month_end(month) + DAY


def unreported() -> list[date]:
    done = set(ReportedMonth.objects.values_list("month", flat=True))
    return [month for month in in_the_books() if month not in done and is_over(month)]


def due() -> list[date]:
    """Months that the schedule reports now, however long ago they ended."""
    is_final = dict(ReportedMonth.objects.values_list("month", "is_final"))
    waiting = [month for month in in_the_books() if not is_final.get(month) and is_over(month)]
    return [month for month in waiting if books_are_closed(month) or (month not in is_final and _cannot_wait(month))]


def _cannot_wait(month: date) -> bool:
    """One segment left behind must not make the whole chamber late."""
    return business_date() > month_end(month) and clock.today() >= deadline(month)
