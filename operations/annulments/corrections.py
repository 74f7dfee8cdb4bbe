"""A correction is an annulment and a new trade, both or neither. [4.2.3.5, 6.3.3.2]"""

import json
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from accounts.segments.models import SegmentCode
from accounts.segments.sessions import business_date
from core.actors import Actor
from core.errors import Conflict, RowsRefused, RuleError
from core.tables.columns import Kind, Record
from core.web.shown import readable
from operations.annulments.models import AnnulmentCase
from operations.equities.loans import latest_loan
from operations.equities.models import Loan, record_of
from operations.instruments.models import Instrument
from operations.trades.columns import TRADE_COLUMNS
from operations.trades.intake import Outcome, take_trades
from operations.trades.models import Cause, Trade, bare

# The venue is the same, and the new trade bears the business date on which it is booked.
CORRECTABLE = {column.name: column for column in TRADE_COLUMNS if column.name not in ("venue", "trade_date")}
# The security, price, rate, volume and side. [4.2.3.5]
_FIXED_IN_EQUITIES = ["instrument", "price", "return_price", "rate", "quantity", "buyer", "seller"]
# Known only to the two members of the link. [1.4.2.6]
_SHARED_REFERENCES = ("buyer_give_up", "seller_give_up")


def checked_changes(subject: Trade | Loan, correction: Record) -> str:
    """The new id and the columns that differ, as JSON. A column left out is kept, and None empties it."""
    article, old = "6.3.3.2" if subject.segment_id == SegmentCode.FX else "4.2.3.5", record_of(subject)
    changes = {name: correction[name] for name in CORRECTABLE if correction.get(name, old.get(name)) != old.get(name)}
    for name in _FIXED_IN_EQUITIES if subject.segment_id == SegmentCode.EQUITIES else ():
        if name in changes:
            message = _("In equities, a correction cannot change “%(field)s”.") % {"field": CORRECTABLE[name].label}
            raise RuleError("field_not_correctable", message, article=article, field=name)
    if not changes.get("trade_id") or bare(changes["trade_id"]) == subject.bare_reference:
        raise RuleError("new_id_required", _("Give the new trade an id of its own."), article=article, field="trade_id")
    if len(changes) == 1:
        raise RuleError("nothing_to_correct", _("The correction changes nothing but the id."), article=article)
    if Instrument.objects.filter(code=changes.get("instrument")).exclude(segment=subject.segment_id).exists():
        message = _("A correction stays in the trade's segment.")
        raise RuleError("wrong_segment", message, article=article, field="instrument")
    return json.dumps({name: _text(value) for name, value in changes.items()}, sort_keys=True)


def _text(value: Any) -> str | None:
    if value is None:
        return None
    return f"{value.normalize():f}" if isinstance(value, Decimal) else str(value)


def _changes(case: AnnulmentCase) -> Record:
    readers: dict[Kind, Any] = {Kind.NUMBER: Decimal, Kind.DATE: date.fromisoformat}
    stored = json.loads(case.changes_json or "{}")
    return {
        name: stored[name] and readers.get(column.kind, str)(stored[name])
        for name, column in CORRECTABLE.items()
        if name in stored
    }


def take_new_trade(actor: Actor, case: AnnulmentCase) -> dict[str, Any]:
    """Sends the corrected trade through the intake. Gives the case's link to it."""
    record = record_of(case.subject) | _changes(case) | {"trade_date": business_date(case.segment_id)}
    outcomes: list[Outcome] = []
    try:
        take_trades(actor, [(1, record)], outcomes.append)
    except RowsRefused as refused:
        raise RuleError(refused.code, refused.message, article=case.article, field=refused.field) from None
    (outcome,) = outcomes
    if outcome.status == "repeated" or outcome.cause == Cause.CONFLICTING_DUPLICATE:
        message = _("Another trade already has that id. Give the new trade an id of its own.")
        raise Conflict("id_taken", message, article=case.article, field="trade_id")
    if outcome.status == "rejected":
        message = _("The new trade would be rejected: %(cause)s. The original stands.")
        cause = {"cause": Cause(outcome.cause).label}
        raise RuleError(outcome.cause, message % cause, article=case.article, field=outcome.field)
    if outcome.number:
        return {"new_trade_id": outcome.number}
    return {"new_loan": latest_loan(record["venue"], record["trade_date"], record["trade_id"])}


@dataclass(frozen=True)
class Change:
    column: str
    label: StrOrPromise
    before: str
    after: str


def changes_seen_by(case: AnnulmentCase, member_code: str = "") -> list[Change]:
    """A member sees the common terms and its own side's. Staff and authorities see both sides."""
    old, changes, found = record_of(case.subject), _changes(case), []
    sides = case.sides_of(member_code) if member_code else ["buyer", "seller"]
    # Once a side goes to another member, its account and commission are that member's business.
    hidden = tuple(side for side in ("buyer", "seller") if side not in sides or (member_code and side in changes))
    for name, value in changes.items():
        column = CORRECTABLE[name]
        if name in _SHARED_REFERENCES and not member_code:
            found.append(Change(name, column.label, "•••" if old.get(name) else "", "•••" if value else ""))
        elif not name.startswith(hidden):
            found.append(Change(name, column.label, readable(column, old.get(name)), readable(column, value)))
        elif name in sides:
            found.append(Change(name, column.label, member_code, _("Another member")))
    return found
