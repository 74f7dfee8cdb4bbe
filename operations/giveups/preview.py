"""What give-ups would do to the reader's own positions, and what else follows from them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.approvals.services import needs_second_person
from accounts.registry.models import Account
from core.tables.columns import Kind, Row
from core.transactions import rehearsal, writing
from core.web.shown import Panel, Shown, shown
from operations.giveups import columns
from operations.giveups.models import GiveUp, Route
from operations.giveups.sending import SEND, submit
from operations.journal.listing import POSITION_FIGURES
from operations.journal.models import Position
from operations.trades.models import Side

_POSITION_COLUMNS = [
    *shown(Position, "account"),
    Shown("holder", _("Holder"), source="account.description"),
    *shown(Position, "instrument"),
    Shown("net_before", _("Net now"), Kind.NUMBER),
    Shown("net", _("Net after"), Kind.NUMBER),
    *POSITION_FIGURES,
]
_REQUEST_COLUMNS = [
    *columns.TERMS,
    columns.FROM,
    columns.FROM_HOLDER,
    columns.DESTINATION,
    *shown(GiveUp, "commission"),
    columns.HAS_FEE,
    columns.FEE.but(source=lambda row: columns.fee_of(row) if row.has_fee else None),
]


@dataclass(frozen=True)
class Preview:
    give_ups: Panel
    positions: Panel
    consequences: list[str]


def preview(seat: Seat, rows: list[Row]) -> Preview:
    with writing():
        with rehearsal():
            # Marked as approved so that the rehearsal gets as far as the requests.
            sent = submit(replace(seat.actor, approved_by="preview"), rows).sent
        positions = positions_after((each.from_account, each, -each.quantity) for each in sent)
    return Preview(Panel(_("Give-ups"), _REQUEST_COLUMNS, sent), positions, _consequences(seat, sent))


def positions_after(changes: Iterable[tuple[Account, GiveUp, Decimal]]) -> Panel:
    """Each change is an account, a request, and what it adds to that request's side there."""
    totals: dict[tuple[Account, Any], dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for account, give_up, quantity in changes:
        totals[account, give_up.trade.instrument][give_up.side] += quantity
    rows: list[Any] = []
    for (account, instrument), added in totals.items():
        key = {"account": account, "instrument": instrument}
        now = Position.objects.filter(**key).first() or Position(bought=Decimal(0), sold=Decimal(0))
        rows.append(Position(**key, bought=now.bought + added[Side.BUY], sold=now.sold + added[Side.SELL]))
        rows[-1].net_before = now.net
    return Panel(_("Positions once it is accepted"), _POSITION_COLUMNS, rows, name="positions")


def _consequences(seat: Seat, sent: list[GiveUp]) -> list[str]:
    possible = [
        (
            True,
            _(
                "The quantity is reserved, and no position changes until the destination accepts. What is not "
                "accepted when trade management closes is cancelled (Article 1.4.2.7)."
            ),
        ),
        (
            any(each.route != Route.OWN_TO_THIRD for each in sent),
            _("By confirming, you answer for the third party's authorisation of this order (Article 1.4.2.9)."),
        ),
        (
            any(each.has_fee for each in sent),
            _("The destination pays a fee for a trade older than the previous business day (Article 1.4.2.6)."),
        ),
        (
            needs_second_person(seat.actor, SEND, seat.member),
            _("Nothing is sent until a colleague approves it, before trade management closes."),
        ),
    ]
    return [str(text) for applies, text in possible if applies]
