"""The wall clock, for time stamps and deadlines. Trading rules read the session instead."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime, time

from django.utils import timezone

_stopped_at: ContextVar[datetime | None] = ContextVar("stopped_at", default=None)


def now() -> datetime:
    return _stopped_at.get() or timezone.now()


def today() -> date:
    return timezone.localdate(now())


def at(day: date, hour: time) -> datetime:
    """That hour of that day in Bogotá."""
    return timezone.make_aware(datetime.combine(day, hour))


@contextmanager
def stopped(moment: datetime) -> Iterator[None]:
    """Lets the demo and the tests live through other days with the real services."""
    token = _stopped_at.set(moment)
    try:
        yield
    finally:
        _stopped_at.reset(token)
