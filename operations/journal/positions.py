from collections.abc import Iterable
from datetime import date
from typing import Any, TypeVar

from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext as _

from accounts.registry.models import AccountType, Registration
from accounts.segments.models import Session
from core import bulk, formatting
from core.errors import RuleError
from operations.journal.models import ClosingPosition, Position, Totals

T = TypeVar("T", bound=Totals)


def add_to_positions(rows: Iterable[tuple[int, int, int, int]]) -> None:
    """Each row is (account id, instrument id, change in buys, change in sells), in scaled integers."""
    bulk.add_up(Position, ["account_id", "instrument_id"], ["bought", "sold"], rows)


def standing(rows: QuerySet[T]) -> QuerySet[T]:
    """Leaves out the rows with no position and nothing at risk."""
    apart = Q(account__registration=Registration.GROSS) | Q(account__type=AccountType.DAILY)
    return rows.filter(~Q(bought=F("sold")) | (apart & Q(bought__gt=0)))


def positions(day: date | None = None, segment: str | None = None) -> QuerySet[Any]:
    """Now, or at the close of `day`."""
    rows: QuerySet[Any] = Position.objects.all()
    if day:
        closed = Session.objects.filter(business_date=day).exclude(closed_at=None)
        if not (closed.filter(segment=segment) if segment else closed).exists():
            message = _("No session was closed on %(date)s.") % {"date": formatting.day(day)}
            raise RuleError("no_close", message, field="date")
        rows = ClosingPosition.objects.filter(business_date=day)
    return standing(rows.filter(account__segment=segment) if segment else rows)
