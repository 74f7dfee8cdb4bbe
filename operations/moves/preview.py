"""What a set of orders would do, found by booking them and undoing it."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.approvals.services import needs_second_person
from accounts.members.roles import Role
from core.tables.columns import Kind, Row
from core.transactions import rehearsal, writing
from core.web.shown import Panel, Shown, shown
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


@dataclass(frozen=True)
class Preview:
    moves: Panel
    positions: Panel
    consequences: list[str]


def preview(seat: Seat, rows: list[Row]) -> Preview:
    with writing(), rehearsal():
        # Marked as approved so that the rehearsal gets as far as the books.
        moves = submit(replace(seat.actor, approved_by="preview"), rows).booked
        return Preview(
            Panel(_("Moves"), _MOVE_COLUMNS, moves),
            Panel(_("Positions after the moves"), _POSITION_COLUMNS, positions_after(moves)),
            [str(text) for text in _consequences(seat, moves)],
        )


def positions_after(moves: list[Move]) -> list[Position]:
    changes: dict[tuple[Any, int], Decimal] = {}
    for move in moves:
        signed = move.quantity if move.side == Side.BUY else -move.quantity
        for account, change in ((move.from_account_id, -signed), (move.to_account_id, signed)):
            key = (account, move.trade.instrument_id)
            changes[key] = changes.get(key, Decimal(0)) + change
    rows = Position.objects.filter(account__in={account for account, _instrument in changes})
    positions: list[Any] = []
    for position in rows.select_related("account__holder", "instrument").order_by("account__code", "instrument__code"):
        if (key := (position.account_id, position.instrument_id)) in changes:
            positions.append(position)
            positions[-1].net_before = position.net - changes[key]
    return positions


def _consequences(seat: Seat, moves: list[Move]) -> list[Any]:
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
    return [text for applies, text in possible if applies]
