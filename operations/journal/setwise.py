"""Moves that the system makes for a whole segment at once, in a few statements however many parts."""

from decimal import Decimal
from typing import Any

from django.db.models import (
    BigIntegerField,
    Case,
    DateField,
    DateTimeField,
    Exists,
    F,
    OuterRef,
    Q,
    QuerySet,
    Sum,
    Value,
    When,
)
from django.utils.translation import gettext_lazy as _

from accounts.registry.models import Account, AccountType
from accounts.registry.places import Place
from accounts.segments.models import Session
from core import bulk, clock
from core.actors import SYSTEM
from core.audit import log
from core.money import raw
from operations.journal.booking import book
from operations.journal.models import Entry, Move, Part
from operations.journal.positions import add_to_positions

_HELD = ["segment_id", "trade_id", "side", "member_id", "instrument_id", "price"]


def sweep(session: Session, **which: Any) -> None:
    """Sends what is left in daily accounts to the residual ones, as a D made by the system. [1.4.2.2]

    `which` narrows the parts.
    """
    accounts = Account.objects.filter(segment=session.segment_id, type__in=[AccountType.DAILY, AccountType.RESIDUAL])
    found = list(accounts.select_related("member").order_by("pk"))
    residual_of = {account.member_id: account for account in found if account.type == AccountType.RESIDUAL}
    parts = Part.objects.filter(account__in=[each.pk for each in found if each.type == AccountType.DAILY], **which)
    totals = _totals(parts)
    if not totals:
        return
    members = {residual_of[member].member.code for member, *_rest in totals}
    if _sweep_odd_parts(session, parts, residual_of):
        totals = _totals(parts)
    last_move = bulk.last_id(Move)
    waiting = sorted({member for member, *_rest in totals})
    residual = Case(*(When(member=each, then=residual_of[each].pk) for each in waiting), output_field=BigIntegerField())
    _write_moves(session, parts, residual)
    parts.update(account=residual)
    _write_entries(Move.objects.filter(pk__gt=last_move))
    add_to_positions(
        _change(account, instrument, side, sign * units)
        for member, daily, instrument, side, units in totals
        for account, sign in ((daily, -1), (residual_of[member].pk, 1))
    )
    summary = _("Unallocated trades sent to the residual account")
    log.record(SYSTEM, "session.swept", summary, session, members=members, segment=session.segment_id)


def _sweep_odd_parts(session: Session, parts: QuerySet[Part], residual_of: dict[int, Account]) -> bool:
    """A part at a Z price, or whose trade is already in the residual account, goes by itself.

    Only a trade that has moved before can have such a part, and few have.
    """
    moved = parts.filter(Exists(Move.objects.filter(trade=OuterRef("trade"), to_account__isnull=False)))
    twins = Part.objects.filter(trade=OuterRef("trade"), account__in=[each.pk for each in residual_of.values()])
    odd = moved.filter(Exists(twins) | ~Q(price=F("trade__price")))
    keys = sorted(set(odd.values_list("trade", "side", "account")))
    for trade, side, account in keys:
        held = list(Part.objects.filter(trade=trade, side=side, account=account))
        destination, quantity = Place(residual_of[held[0].member_id]), sum((part.free for part in held), Decimal(0))
        book(SYSTEM, session, Entry.Kind.ALLOCATION, held[0].trade, side, held[0].place, destination, quantity)
    return bool(keys)


def _write_moves(session: Session, parts: QuerySet[Part], residual: Case) -> None:
    bulk.insert_from(
        Move,
        parts.order_by("pk"),
        **{name: Value(value) for name, value in log.authorship(SYSTEM).items()},
        **{name: name for name in ("segment_id", "member_id", "trade_id", "side", "quantity")},
        kind=Value(Entry.Kind.ALLOCATION.value),
        business_date=Value(session.business_date, DateField()),
        at=Value(clock.now(), DateTimeField()),
        from_account_id="account_id",
        to_account_id=residual,
        reason=Value(""),
        needs_explanation=Value(False),
    )


def _write_entries(moves: QuerySet[Move]) -> None:
    same = {name: name for name in ("kind", "business_date", "segment_id", "trade_id", "side", "member_id")}
    same |= {"move_id": "pk", "instrument_id": "trade__instrument_id", "price": "trade__price"}
    bulk.after_many(moves.count(), Move)
    in_order = moves.order_by("pk")
    bulk.insert_from(Entry, in_order, **same, account_id="from_account_id", quantity=-raw("quantity"))
    bulk.insert_from(Entry, in_order, **same, account_id="to_account_id", quantity="quantity")


def end_parts(session: Session, parts: QuerySet[Part]) -> None:
    """Takes parts out of the positions, at expiry or on delivery. None of them may be reserved."""
    last_entry = bulk.last_id(Entry)
    count = bulk.insert_from(
        Entry,
        parts.order_by("pk"),
        **{name: name for name in (*_HELD, "account_id", "party_id")},
        kind=Value(Entry.Kind.END.value),
        business_date=Value(session.business_date, DateField()),
        quantity=-raw("quantity"),
    )
    if not count:
        return
    parts.delete()
    totals = _totals(Entry.objects.filter(pk__gt=last_entry, kind=Entry.Kind.END))
    add_to_positions(_change(account, instrument, side, units) for _member, account, instrument, side, units in totals)


def _totals(parts: QuerySet[Part] | QuerySet[Entry]) -> list[Any]:
    grouped = parts.order_by().values_list("member", "account", "instrument", "side")
    return list(grouped.annotate(units=Sum(raw("quantity"))))


def _change(account: int, instrument: int, side: str, units: int) -> tuple[int, int, int, int]:
    return (account, instrument, units, 0) if side == "buy" else (account, instrument, 0, units)
