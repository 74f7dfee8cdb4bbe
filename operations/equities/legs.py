"""The deliveries that a trade owes, from its acceptance until Deceval reports the last one settled."""

import json
from typing import Any

from django.db import models
from django.db.models import Case, F, Q, QuerySet, Value, When
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.segments.models import Session
from core import bulk
from core.actors import Actor
from operations.equities.instructions import instruct
from operations.equities.models import Instruction, Leg, LegKind
from operations.instruments.models import Instrument, InstrumentKind
from operations.trades.models import Batch, Trade

_COLUMNS = ["trade_id", "segment_id", "kind", "due_date", "state"]


class LegStatus(models.TextChoices):
    """A leg's state as people see it: one that is open past its date is overdue."""

    OVERDUE = "overdue", pgettext_lazy("leg", "Overdue")
    PENDING = "pending", _("To be settled")
    SETTLING = "settling", _("Deceval is settling it")
    QUERIED = "queried", _("Delivery queried with Deceval")
    HELD = "held", _("Held for annulment")
    SETTLED = "settled", pgettext_lazy("leg", "Settled")
    ANNULLED = "annulled", pgettext_lazy("leg", "Annulled")


def open_legs(_actor: Actor, batch: Batch) -> None:
    """Gives a batch's cash trades, repos and loans their legs, and tells Deceval."""
    delivered = Instrument.objects.exclude(kind__in=[InstrumentKind.FUTURE, InstrumentKind.FX_SPOT])
    kinds = dict(delivered.values_list("pk", "kind"))
    cash = [pk for pk, kind in kinds.items() if kind == InstrumentKind.CASH]
    _open_cash_legs(batch.trades().filter(instrument__in=cash))
    _open_financing_legs(batch, batch.trades().filter(instrument__in=kinds.keys() - cash))


def _open_cash_legs(trades: QuerySet[Trade]) -> None:
    """Assumed: Deceval gets one instruction for each date, and reads that date's deliveries."""
    made = bulk.insert_from(
        Leg,
        trades.order_by("pk"),
        trade_id="pk",
        segment_id="segment_id",
        kind=Value(LegKind.SINGLE.value),
        due_date="settlement_date",
        state=Value(Leg.State.PENDING.value),
    )
    if made:
        for day in trades.order_by("settlement_date").values_list("settlement_date", flat=True).distinct():
            Instruction.objects.get_or_create(kind=Instruction.Kind.SETTLE_CASH, due_date=day)


def _open_financing_legs(batch: Batch, trades: QuerySet[Trade]) -> None:
    rows: list[tuple[Any, ...]] = []
    for pk, segment, opens, extra in trades.order_by("pk").values_list(
        "pk", "segment", "settlement_date", "extra_json"
    ):
        closes = json.loads(extra or "{}").get("return_date")
        rows.append((pk, segment, LegKind.OPENING.value, str(opens), Leg.State.PENDING.value))
        rows.append((pk, segment, LegKind.CLOSING.value, closes, Leg.State.PENDING.value))
    if rows:
        bulk.insert(Leg, _COLUMNS, rows)
        instruct(Instruction.Kind.SETTLE, Leg.objects.filter(trade__gte=batch.first_number, kind=LegKind.OPENING))


def first_leg(trade: Trade) -> Leg | None:
    """The one that an annulment must come before. Futures and FX have none."""
    return Leg.objects.filter(trade=trade).exclude(kind=LegKind.CLOSING).first()


def set_state(leg: Leg, state: str, instruction: str = "") -> None:
    row = Leg.objects.filter(pk=leg.pk)
    row.update(state=state)
    leg.state = state
    if instruction:
        instruct(instruction, row)


def cancel_legs(trade: Trade) -> None:
    if leg := first_leg(trade):
        set_state(leg, Leg.State.ANNULLED, Instruction.Kind.CANCEL)
        Leg.objects.filter(trade=trade).update(state=Leg.State.ANNULLED)


def past_due() -> Q:
    """Open after the session of its date has closed."""
    closes = Session.objects.exclude(closed_at=None).values_list("segment").annotate(models.Max("business_date"))
    late = Q(pk__in=[])
    for segment, last_close in closes.order_by():
        late |= Q(segment=segment, due_date__lte=last_close, state__in=Leg.OPEN)
    return late


def with_status(legs: QuerySet[Leg]) -> QuerySet[Any]:
    return legs.annotate(status=Case(When(past_due(), then=Value(LegStatus.OVERDUE.value)), default=F("state")))
