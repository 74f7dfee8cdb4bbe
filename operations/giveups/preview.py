"""What give-ups would do to the reader's own positions, and what else follows from them."""

from collections.abc import Iterable
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.approvals.services import needs_second_person
from accounts.registry.models import Account
from core.tables.columns import Row
from core.transactions import rehearsal, writing
from core.web.shown import Panel, shown
from operations.giveups import columns
from operations.giveups.models import GiveUp, Route
from operations.giveups.sending import SEND, submit
from operations.moves.preview import Preview, positions_after, rehearser

_REQUEST_COLUMNS = [
    *columns.TERMS,
    columns.FROM,
    columns.FROM_HOLDER,
    columns.DESTINATION,
    *shown(GiveUp, "commission"),
    columns.HAS_FEE,
    columns.FEE.but(source=lambda row: columns.fee_of(row) if row.has_fee else None),
]


def preview(seat: Seat, rows: list[Row]) -> Preview:
    with writing():
        with rehearsal():
            sent = submit(rehearser(seat), rows).sent
        positions = positions_once_accepted((each.from_account, each, -each.quantity) for each in sent)
    return Preview(Panel(_("Give-ups"), _REQUEST_COLUMNS, sent, name="give_ups"), positions, _consequences(seat, sent))


def positions_once_accepted(changes: Iterable[tuple[Account, GiveUp, Decimal]]) -> Panel:
    """Each change is an account, a request, and what it adds to that request's side there."""
    sides = [(account, give_up.trade.instrument, give_up.side, quantity) for account, give_up, quantity in changes]
    return positions_after(_("Positions once it is accepted"), sides)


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
