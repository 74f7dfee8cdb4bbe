"""An item of somebody's inbox.

A feature's `inbox.py` lists functions that yield these: `MEMBER_INBOX` ones take a seat, and
`STAFF_INBOX` ones take the viewer's set of duties.
"""

from collections.abc import Container, Iterable
from dataclasses import dataclass
from datetime import date, datetime, time

from django_stubs_ext import StrOrPromise

from core import clock


@dataclass(frozen=True)
class Waiting:
    title: StrOrPromise
    url: str
    detail: StrOrPromise = ""
    deadline: date | datetime | None = None
    urgent: bool = False
    # How many there are, for an item that stands for several.
    count: int | None = None

    @property
    def due_at(self) -> datetime | None:
        if self.deadline is None or isinstance(self.deadline, datetime):
            return self.deadline
        return clock.at(self.deadline, time.max)

    def is_overdue(self, open_days: Container[date]) -> bool:
        """A business date lasts until its session closes, even if that is after midnight."""
        return self.due_at is not None and self.due_at < clock.now() and self.deadline not in open_days


def by_deadline(items: Iterable[Waiting]) -> list[Waiting]:
    return sorted(items, key=lambda item: (not item.urgent, item.due_at is None, item.due_at or clock.now()))
