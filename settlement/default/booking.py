"""Writing a close-out in the journal, as entries of kind C at the previous session's price.

A future settles from that price by itself, in the day's settlement. A cash trade is still delivered at its own
price, so whoever takes it is owed the difference by whoever gives it, or the reverse.
"""

from collections import Counter, defaultdict
from decimal import Decimal

from accounts.registry.models import Account
from accounts.registry.places import Place
from accounts.segments.models import Session
from core.actors import Actor
from core.money import round_amount
from operations.instruments.models import InstrumentKind
from operations.journal.booking import book, cancel_claims
from operations.journal.models import EntryKind, Part
from operations.trades.models import Side
from settlement.default.chamber import close_out_account
from settlement.default.models import CloseOut, CloseOutShare, Method
from settlement.default.plans import InstrumentPlan

Rooms = list[tuple[Account, int]]


def book_instrument(actor: Actor, session: Session, close_out: CloseOut, plan: InstrumentPlan) -> None:
    """The defaulter's trades on the side that it is net of go to those who take them over."""
    cancel_claims(actor, Part.objects.filter(account__in=plan.held, instrument=plan.instrument))
    sign = 1 if plan.position > 0 else -1
    sources = [(account, abs(net)) for account, net in plan.held.items() if net * sign > 0]
    # The defaulter's own accounts first offset each other, so that only their net goes to anybody else.
    offsets = [(account, abs(net)) for account, net in plan.held.items() if net * sign < 0]
    takers = [room for share in plan.taken for room in _fill(share.rooms, abs(share.quantity))]
    if close_out.method == Method.EQUITY:
        through = [(close_out_account(actor, session.segment_id), abs(plan.position))]
        legs = [*_pair(sources, offsets + through), *_pair(through, takers)]
    else:
        legs = _pair(sources, offsets + takers)
    changes: Counter[Account] = Counter()
    differences: dict[Account, Decimal] = defaultdict(Decimal)
    for origin, destination, quantity in legs:
        overpaid = _move(actor, session, close_out, plan, origin, destination, Decimal(quantity))
        differences[origin] -= sign * overpaid
        differences[destination] += sign * overpaid
        changes[origin] -= sign * quantity
        changes[destination] += sign * quantity
    CloseOutShare.objects.bulk_create(
        CloseOutShare(
            close_out=close_out,
            member_id=account.member_id,
            account=account,
            instrument=plan.instrument,
            quantity=change,
            price=plan.price,
            difference=differences[account],
        )
        for account, change in changes.items()
        if change
    )


def _fill(rooms: Rooms, quantity: int) -> Rooms:
    filled = []
    for account, room in rooms:
        if taken := min(room, quantity):
            filled.append((account, taken))
            quantity -= taken
    return filled


def _pair(sources: Rooms, destinations: Rooms) -> list[tuple[Account, Account, int]]:
    left, legs = dict(sources), []
    for destination, quantity in destinations:
        for origin, taken in _fill(list(left.items()), quantity):
            left[origin] -= taken
            legs.append((origin, destination, taken))
    return legs


def _move(
    actor: Actor,
    session: Session,
    close_out: CloseOut,
    plan: InstrumentPlan,
    origin: Account,
    destination: Account,
    quantity: Decimal,
) -> Decimal:
    """Gives by how much the deliveries of what it moved exceed their worth at the close-out's price."""
    side = Side.BUY if plan.position > 0 else Side.SELL
    # Oldest first: a trade of today that moves can no longer be annulled.
    parts = Part.objects.filter(account=origin, instrument=plan.instrument, side=side).select_related("trade")
    source, target, kind = Place(origin), Place(destination), EntryKind.CLOSE_OUT
    excess = Decimal(0)
    while quantity:
        part = parts.earliest("trade_id", "pk")
        taken = min(part.quantity, quantity)
        book(actor, session, kind, part.trade, side, source, target, taken, price=plan.price, reason=str(close_out))
        quantity -= taken
        if plan.instrument.kind == InstrumentKind.CASH and plan.price is not None:
            # Rounded per unit, so that the differences add up to zero however the trade is split.
            excess += taken * round_amount((part.trade.price - plan.price) * plan.instrument.multiplier)
    return excess
