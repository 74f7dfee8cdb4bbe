"""What a set of orders would do, found by booking them and undoing it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts.access import Seat
from accounts.approvals.services import needs_second_person
from accounts.members.roles import Role
from accounts.registry.models import Account
from core.actors import Actor
from core.tables.columns import Kind, Row
from core.transactions import rehearsal, writing
from core.web.shown import Panel, Shown, shown
from operations.instruments.models import Instrument
from operations.journal.listing import POSITION_FIGURES
from operations.journal.models import Entry, Move, Position
from operations.moves.services import submit
from operations.trades.models import Side

_MOVE_COLUMNS = [
    *shown(Move, "kind", "trade_id=trade.reference", "trade.instrument", "side", "quantity"),
    Shown("origin", _("From")),
    Shown("destination", _("To")),
    Shown("holder", _("Holder"), source="destination.description"),
    *shown(Move, "needs_explanation"),
]
_POSITION_COLUMNS = [
    *shown(Position, "account"),
    Shown("holder", _("Holder"), source="account.description"),
    *shown(Position, "instrument"),
    Shown("net_before", _("Net now"), Kind.NUMBER),
    Shown("net", _("Net after"), Kind.NUMBER),
    *POSITION_FIGURES,
]


# An account, an instrument, a side, and what is added to that side.
Change = tuple[Account, Instrument, str, Decimal]


@dataclass(frozen=True)
class Preview:
    orders: Panel
    positions: Panel
    consequences: list[str]


def rehearser(seat: Seat) -> Actor:
    """Marked as approved, so that four eyes do not stop the rehearsal short of the books."""
    return replace(seat.actor, approved_by="preview")


def preview(seat: Seat, rows: list[Row]) -> Preview:
    with writing():
        with rehearsal():
            moves = submit(rehearser(seat), rows).booked
        changes = [
            (account, move.trade.instrument, move.side, quantity)
            for move in moves
            for account, quantity in ((move.from_account, -move.quantity), (move.to_account, move.quantity))
            if account
        ]
        positions = positions_after(_("Positions after the moves"), changes)
    return Preview(Panel(_("Moves"), _MOVE_COLUMNS, moves, name="moves"), positions, _consequences(seat, moves))


def positions_after(title: StrOrPromise, changes: Iterable[Change]) -> Panel:
    added: dict[tuple[Account, Instrument], dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for account, instrument, side, quantity in changes:
        added[account, instrument][side] += quantity
    held = Position.objects.filter(account__in={account for account, _instrument in added})
    current = {(position.account_id, position.instrument_id): position for position in held}
    rows: list[Any] = []
    for account, instrument in sorted(added, key=lambda key: (key[0].code, key[1].code)):
        now = current.get((account.pk, instrument.pk)) or Position(bought=Decimal(0), sold=Decimal(0))
        sides = added[account, instrument]
        bought, sold = now.bought + sides[Side.BUY], now.sold + sides[Side.SELL]
        rows.append(Position(account=account, instrument=instrument, bought=bought, sold=sold))
        rows[-1].net_before = now.net
    # An origin that clears the destination sees two members' accounts, which may have the same code.
    whose = shown(Position, "account.member") if len({account.member_id for account, _each in added}) > 1 else []
    return Panel(title, [*whose, *_POSITION_COLUMNS], rows, name="positions")


def _consequences(seat: Seat, moves: list[Move]) -> list[str]:
    explained = [move for move in moves if move.needs_explanation]
    roles = {Role.ALLOCATE if move.kind == Entry.Kind.ALLOCATION else Role.TRANSFER for move in moves}
    possible = [
        (
            explained,
            _(
                "Next month the chamber will ask for a letter, signed by your legal representative, that "
                "explains the moves marked “to be explained” (Article 1.4.2.3)."
            ),
        ),
        (
            any(move.kind == Entry.Kind.ALLOCATION for move in explained),
            _(
                "An allocation to an own account is reported to your legal representative, the venue and "
                "the AMV (Article 1.4.2.2)."
            ),
        ),
        (
            any(needs_second_person(seat.actor, role, seat.member) for role in roles),
            _("Nothing is booked until a colleague approves it, before trade management closes."),
        ),
    ]
    return [str(text) for applies, text in possible if applies]
