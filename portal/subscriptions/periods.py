"""A subscription's periods, and when each is over."""

from collections.abc import Iterable
from datetime import date

from django.db.models import Max, Q

from accounts.segments.models import Session
from core import clock
from core.calendar.days import DAY, Calendar, month_end
from portal.subscriptions.models import Frequency

# A segment that the chamber has stopped opening must not hold every report back for good.
DORMANT_AFTER = 7 * DAY


class Closes:
    """How far each segment has got. Read once for each piece of work."""

    def __init__(self) -> None:
        self.calendar = Calendar()
        closed = Max("business_date", filter=Q(closed_at__isnull=False))
        rows = Session.objects.values_list("segment").annotate(Max("business_date"), last_closed=closed).order_by()
        self._latest = {segment: (opened, last_closed) for segment, opened, last_closed in rows}

    def first_unclosed(self, segments: Iterable[str]) -> date:
        """The earliest business date that one of these segments has yet to close."""
        known = [self._latest[segment] for segment in segments if segment in self._latest]
        if not known:
            return self.calendar.add(clock.today() - DAY, 1)
        furthest = max(opened for opened, _closed in known)
        return min(
            self.calendar.add(opened, 1) if opened == closed else opened
            for opened, closed in known
            if opened != closed or furthest - opened <= DORMANT_AFTER
        )

    def are_past(self, last_day: date, segments: Iterable[str]) -> bool:
        known = [segment for segment in segments if segment in self._latest]
        return bool(known) and self.first_unclosed(known) > last_day

    def period_end(self, frequency: str, start: date) -> date:
        if frequency == Frequency.MONTHLY:
            return month_end(start)
        if frequency == Frequency.WEEKLY:
            return start + (6 - start.weekday()) * DAY
        return self.calendar.add(start - DAY, 1)


def period_start(frequency: str, day: date) -> date:
    """Of the period that `day` falls in. A week runs from Monday to Sunday."""
    if frequency == Frequency.MONTHLY:
        return day.replace(day=1)
    return day - day.weekday() * DAY if frequency == Frequency.WEEKLY else day
