"""A request as each of its three parties may see it."""

from collections.abc import Callable
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery, Value
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.members.models import Member
from accounts.segments.models import Window, WindowName
from core.tables.columns import Kind
from core.web.filters import time_left
from core.web.shown import Shown, shown
from operations.charges.models import Concept
from operations.charges.services import quote
from operations.giveups.models import GiveUp

JOINS = ["origin", "destination", "clearer", "from_account", "from_party", "to_account", "to_party"]


def as_seen_by(seat: Seat, rows: QuerySet[GiveUp]) -> QuerySet[Any]:
    """Adds who is reading, and when trade management closes."""
    window = Window.objects.filter(
        name=WindowName.MANAGEMENT,
        session__segment=OuterRef("segment"),
        session__business_date=OuterRef("business_date"),
    )
    rows = rows.filter(segment__in=seat.segments())
    return rows.annotate(reader_id=Value(seat.member.pk), closes_at=Subquery(window.values("closes_at")))


def is_giver(row: Any) -> bool:
    return bool(row.reader_id == row.origin_id)


def is_taker(row: Any) -> bool:
    return row.reader_id in (row.destination_id, row.clearer_id)


def only_for(is_entitled: Callable[[Any], bool], columns: list[Shown]) -> list[Shown]:
    def hide(column: Shown) -> Shown:
        return column.but(source=lambda row: column.value(row) if is_entitled(row) else None)

    return [hide(column) for column in columns]


def _time_left(row: Any) -> Any:
    if not row.is_pending:
        return ""
    return time_left(row.closes_at) if row.closes_at else _("Until the close")


def fee_of(give_up: GiveUp) -> Any:
    return quote(Concept.LATE_GIVE_UP, give_up.segment_id, give_up.business_date, give_up.quantity)


def page_url(give_up: GiveUp) -> str:
    return reverse("give-ups-detail", args=[give_up.pk])


NUMBER = Shown("number", _("Number"), Kind.CODE)
STATE, ORIGIN, DESTINATION, CLEARER, DAY, HAS_FEE, DECISION = shown(
    GiveUp, "state", "origin", "destination", "clearer", "business_date", "has_fee", "decision"
)


def with_name(column: Shown) -> Shown:
    """A member's code, which a page follows with its name."""
    return column.but(kind=Kind.TEXT, reads=lambda code: str(Member.objects.get(code=code)))


AWAITED = Shown("awaited", _("Waiting for"), Kind.CODES, source=lambda row: [each.code for each in row.awaited])
TIME_LEFT = Shown("time_left", _("Time left"), source=_time_left)
TERMS = shown(GiveUp, "trade_id=trade.reference", "trade.instrument", "side", "quantity", "price")
FROM = Shown("from_account", _("From account"), Kind.CODE, source="source")
TO = Shown("to_account", _("To account"), Kind.CODE, source="target")
FROM_HOLDER = Shown("from_holder", _("Holder at the origin"), source="source.description")
TO_HOLDER = Shown("to_holder", _("Holder"), source="target.description")
FEE = Shown(
    "fee",
    _("Fee, paid by the destination"),
    Kind.NUMBER,
    shown_places=2,
    source=lambda row: fee_of(row) if row.has_fee and (row.is_pending or row.move_id) else None,
)
DETAILS = [
    *shown(GiveUp, "trade.venue", "trade.trade_date", "segment", "route", "commission"),
    HAS_FEE,
    FEE,
    *shown(GiveUp, "created_at", "accepted_at", "consented_at", "refusal", "settler"),
]
ORIGIN_DETAILS = [FROM, FROM_HOLDER, *shown(GiveUp, "named_account", "reference", "reason"), DECISION]
DESTINATION_DETAILS = [TO, TO_HOLDER.but(label=_("Holder at the destination"))]
