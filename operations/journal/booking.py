"""Writing a move. Nothing is edited or erased: the origin gets an opposite entry, the destination a like one.

These functions keep the books consistent and know no rule of the Circular. Their callers authorise, check
and audit, inside `writing()`.
"""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.registry.places import Place
from accounts.segments.models import Session
from core import formatting
from core.actors import Actor
from core.audit.log import authorship
from core.errors import RuleError
from core.features import collect
from core.money import QUANTITY_PLACES, to_units
from core.transactions import writing
from operations.journal.models import Entry, Move, Part
from operations.journal.positions import add_to_positions
from operations.trades.models import Side, Trade


def parts_at(trade: Trade, side: str, place: Place) -> QuerySet[Part]:
    """Usually one. There are more when a position transfer brought some at another price."""
    return Part.objects.filter(trade=trade, side=side, account=place.account, party=place.party).order_by("pk")


def require_free(trade: Trade, side: str, place: Place, quantity: Decimal, *, article: str = "") -> None:
    free = sum((part.free for part in parts_at(trade, side, place)), Decimal(0))
    if not 0 < quantity <= free:
        message = _("Account %(account)s has %(free)s of trade %(trade)s free to move, not %(quantity)s.") % {
            "account": place,
            "free": formatting.number(free),
            "trade": trade.reference,
            "quantity": formatting.number(quantity),
        }
        raise RuleError("quantity_not_available", message, article=article, field="quantity")


def book(
    actor: Actor,
    session: Session,
    kind: str,
    trade: Trade,
    side: str,
    origin: Place,
    destination: Place | None,
    quantity: Decimal,
    *,
    price: Decimal | None = None,
    **details: Any,
) -> Move:
    """Moves `quantity`, at `price` or else at the price at which it is held. X and E have no destination.

    `details` are the move's `reference`, `reason` and `needs_explanation`.
    """
    with writing():
        require_free(trade, side, origin, quantity)
        move = Move.objects.create(
            **authorship(actor),
            kind=kind,
            segment_id=session.segment_id,
            business_date=session.business_date,
            member_id=origin.account.member_id,
            trade=trade,
            side=side,
            from_account=origin.account,
            from_party=origin.party,
            to_account=destination and destination.account,
            to_party=destination and destination.party,
            quantity=quantity,
            **details,
        )
        entries = []
        for part, taken in _share(parts_at(trade, side, origin), quantity, "free"):
            at_price = part.price if price is None else price
            entries.append(_entry(move, origin, -taken, at_price))
            _set_quantity(part, part.quantity - taken)
            if destination:
                entries.append(_entry(move, destination, taken, at_price))
                _put(move, destination, taken, at_price)
        Entry.objects.bulk_create(entries)
        add_to_positions(_position_change(entry) for entry in entries)
        return move


def reserve(trade: Trade, side: str, place: Place, quantity: Decimal, *, article: str = "") -> None:
    """Keeps a quantity from being moved, without changing any position."""
    with writing():
        require_free(trade, side, place, quantity, article=article)
        for part, taken in _share(parts_at(trade, side, place), quantity, "free"):
            Part.objects.filter(pk=part.pk).update(reserved=part.reserved + taken)


def release(trade: Trade, side: str, place: Place, quantity: Decimal) -> None:
    with writing():
        for part, freed in _share(parts_at(trade, side, place), quantity, "reserved"):
            Part.objects.filter(pk=part.pk).update(reserved=part.reserved - freed)


def cancel_claims(actor: Actor, parts: QuerySet[Part]) -> None:
    """Before the chamber takes parts whole (X, Z, a close-out, delivery), ends whatever reserves them."""
    if claimed := list(parts.filter(reserved__gt=0)):
        for cancel in collect("routine", "CANCEL_CLAIMS"):
            cancel(actor, claimed)


def _share(parts: QuerySet[Part], quantity: Decimal, measure: str) -> Iterator[tuple[Part, Decimal]]:
    for part in list(parts):
        taken = min(getattr(part, measure), quantity)
        quantity -= taken
        if taken:
            yield part, taken


def _set_quantity(part: Part, quantity: Decimal) -> None:
    row = Part.objects.filter(pk=part.pk)
    row.update(quantity=quantity) if quantity else row.delete()


def _held(move: Move, place: Place, quantity: Decimal, price: Decimal) -> dict[str, Any]:
    return {
        "segment_id": move.segment_id,
        "trade": move.trade,
        "side": move.side,
        "member_id": place.account.member_id,
        "account": place.account,
        "party": place.party,
        "instrument_id": move.trade.instrument_id,
        "quantity": quantity,
        "price": price,
    }


def _entry(move: Move, place: Place, quantity: Decimal, price: Decimal) -> Entry:
    return Entry(kind=move.kind, business_date=move.business_date, move=move, **_held(move, place, quantity, price))


def _put(move: Move, place: Place, quantity: Decimal, price: Decimal) -> None:
    if twin := parts_at(move.trade, move.side, place).filter(price=price).first():
        _set_quantity(twin, twin.quantity + quantity)
    else:
        Part.objects.create(**_held(move, place, quantity, price))


def _position_change(entry: Entry) -> tuple[int, int, int, int]:
    units = to_units(entry.quantity, QUANTITY_PLACES)
    bought, sold = (units, 0) if entry.side == Side.BUY else (0, units)
    return entry.account_id, entry.instrument_id, bought, sold
