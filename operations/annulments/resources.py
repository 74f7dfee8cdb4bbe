from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.web.resources import Resource
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.forms import ReasonForm
from core.web.menus import Section
from core.web.shown import Panel, Shown
from operations.annulments import fx
from operations.annulments.columns import CHANGE_COLUMNS, COLUMNS, DETAILS, JOINS, X_COLUMNS, x_entries
from operations.annulments.corrections import changes_seen_by
from operations.annulments.models import AnnulmentCase
from operations.trades.resources import Trades

_CONFIRMATION_COLUMNS = [
    Shown("side", _("Side")),
    Shown("is_yours", _("It is your side"), Kind.FLAG),
    Shown("confirmed", _("Has confirmed"), Kind.FLAG),
]
_TRADE_COLUMNS = [
    Shown("reference", _("Trade"), Kind.CODE, link=lambda trade: reverse("trades-detail", args=[trade.pk])),
    Shown("id", _("Chamber's number"), Kind.CODE),
]


def cases_of(seat: Seat) -> QuerySet[AnnulmentCase]:
    return seat.own(AnnulmentCase.objects.all(), "members")


def _confirmations(case: AnnulmentCase, member_code: str) -> list[dict[str, object]]:
    if not case.is_fx or case.state not in (case.State.CONFIRMING, case.State.ALLOWED):
        return []
    sides = {"buyer": (_("Buyer"), case.buyer_confirmed), "seller": (_("Seller"), case.seller_confirmed)}
    own = case.sides_of(member_code)
    return [{"side": label, "is_yours": side in own, "confirmed": done} for side, (label, done) in sides.items()]


class Annulments(Resource):
    name = "annulments"
    model = AnnulmentCase
    title = _("Annulments and corrections")
    intro = _("An annulment starts at the venue. In FX, the buyer and the seller must both confirm it.")
    empty = _("No venue has asked to annul or correct a trade of yours. To have one annulled, ask its venue.")
    menu = (Section.TRADES, 70)
    refresh_seconds = 30
    columns = COLUMNS
    joins = JOINS
    facts = [*COLUMNS[1:], *DETAILS]
    filter_by = ["state", "kind", "segment", "trade_date"]
    search = ["reference"]
    row_actions = [
        Action(
            "confirm",
            _("Confirm the annulment"),
            fx.confirm,
            needs=fx.ROLE,
            when=lambda actor, case: case.awaits(actor.member_code),
            help=_("Once both members have confirmed, annul the trade at the venue."),
        ),
        Action(
            "decline",
            _("Decline the annulment"),
            fx.decline,
            ReasonForm,
            fx.ROLE,
            when=lambda actor, case: bool(case.sides_of(actor.member_code)),
            help=_("The trade goes back into netting. Only the chamber reads your reason."),
            danger=True,
        ),
    ]

    def queryset(self, seat: Seat) -> QuerySet[AnnulmentCase]:
        return cases_of(seat)

    def panels(self, seat: Seat, case: AnnulmentCase) -> list[Panel]:
        changes = changes_seen_by(case, seat.member.code)
        trades = Trades().queryset(seat).filter(pk__in=[case.trade_id, case.new_trade_id]).order_by("pk")
        confirmations = _confirmations(case, seat.member.code)
        return [
            Panel(_("Confirmations"), _CONFIRMATION_COLUMNS, confirmations, name="confirmations"),
            Panel(_("What the correction changes"), CHANGE_COLUMNS, changes, name="changes"),
            Panel(_("Entries reversed"), X_COLUMNS, seat.by_account(x_entries(case)), name="entries"),
            Panel(_("Trades"), _TRADE_COLUMNS, trades, name="trades"),
        ]


RESOURCES = [Annulments()]
