from datetime import date
from typing import Any

from django import forms
from django.db.models import Case, Exists, OuterRef, Q, QuerySet, Subquery, Sum, When
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat, find_member
from accounts.segments.models import SegmentCode
from accounts.segments.sessions import business_date
from accounts.web.resources import Resource
from core.actors import Actor
from core.money import QUANTITY_PLACES, QuantityField
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.forms import ActionForm, text_area
from core.web.menus import Section
from core.web.shown import Panel, Shown, shown
from operations.equities import early
from operations.equities.columns import EARLY_TERMS, GUARANTEE, LEG_TERMS, LOAN_TERMS, NUMBER, SETTLE_ON
from operations.equities.forms import KeyFields
from operations.equities.legs import with_status
from operations.equities.models import EarlySettlement, Leg, LegKind, Loan
from operations.journal.models import Part
from operations.trades.listing import by_reference, story_url, trade_key
from operations.trades.models import Side

_SECURITIES = [
    Shown("delivers", _("You deliver"), Kind.NUMBER, places=QUANTITY_PLACES),
    Shown("receives", _("You receive"), Kind.NUMBER, places=QUANTITY_PLACES),
]


class EarlyDateForm(ActionForm):
    settle_on = forms.DateField(label=_("Settle on"), help_text=_("A business day before the trade falls due."))
    reason = text_area(_("Reason"), required=False)

    def prepare(self) -> None:
        self.initial = {"settle_on": business_date(SegmentCode.EQUITIES)}


class EarlyRequestForm(EarlyDateForm, KeyFields):
    pass


def _request_for_leg(actor: Actor, leg: Leg, settle_on: date, reason: str) -> EarlySettlement:
    return early.request_early_settlement(actor, find_member(actor.member_code), leg.trade, settle_on, reason)


def _may_come_forward(actor: Actor, leg: Leg) -> bool:
    is_ahead = leg.due_date is not None and leg.due_date > business_date(leg.segment_id)
    is_open = leg.kind == LegKind.SINGLE and leg.state == Leg.State.PENDING and leg.segment.has_early_settlement
    return is_ahead and is_open and leg.trade.parts.filter(member__code=actor.member_code).exists()


def _securities(held: QuerySet[Part], side: str, on_closing: str) -> Case:
    """How many the member holds on that side. On a closing leg the sides reverse."""

    def total(of_side: str) -> Subquery:
        return Subquery(held.filter(side=of_side).values("trade").annotate(total=Sum("quantity")).values("total"))

    return Case(When(kind=LegKind.CLOSING, then=total(on_closing)), default=total(side), output_field=QuantityField())


_FILED = _("The request is with the chamber. You will be told by email.")


class Deliveries(Resource):
    name = "deliveries"
    model = Leg
    title = _("Deliveries at Deceval")
    intro = _("A cash trade, repo or loan stays in your position until Deceval reports its last leg settled.")
    empty = _("Nothing is waiting to be delivered. Cash trades, repos and loans appear here once accepted.")
    menu = (Section.SETTLEMENT, 60)
    segment = SegmentCode.EQUITIES
    in_search = False
    ordering = ["due_date", "pk"]
    columns = [*trade_key(Leg, linked=False), *LEG_TERMS, *_SECURITIES]
    facts = [*trade_key(Leg), *LEG_TERMS, *_SECURITIES]
    filter_by = ["status", "due_date", "instrument", "leg"]
    search = ["trade__reference"]
    row_actions = [
        Action(
            "settle-early",
            _("Request early settlement"),
            _request_for_leg,
            EarlyDateForm,
            early.ROLE,
            when=_may_come_forward,
            help=_("If the chamber approves, the whole trade settles early, and it can no longer be annulled."),
            done=_FILED,
        )
    ]

    def queryset(self, seat: Seat) -> QuerySet[Leg]:
        held = seat.by_account(Part.objects.filter(trade=OuterRef("trade")))
        legs = with_status(Leg.objects.filter(Exists(held)).exclude(state=Leg.State.SETTLED))
        return legs.annotate(
            delivers=_securities(held, Side.SELL, Side.BUY), receives=_securities(held, Side.BUY, Side.SELL)
        )

    def searched(self, rows: QuerySet[Any], text: str) -> QuerySet[Any]:
        return by_reference(rows, text)

    def panels(self, seat: Seat, leg: Leg) -> list[Panel]:
        parts = seat.by_account(leg.trade.parts.select_related("member", "account", "party"))
        columns = shown(Part, "member", "account", "party", "side", "quantity")
        return [Panel(_("Your part"), columns, parts.order_by("pk"), name="parts"), requests_panel(leg.trade_id, seat)]


def requests_panel(trade_id: int, seat: Seat) -> Panel:
    number = NUMBER.but(link=lambda request: reverse("early-settlements-detail", args=[request.pk]))
    columns = [number, *shown(EarlySettlement, "state"), SETTLE_ON, *shown(EarlySettlement, "created_at")]
    requests = seat.own(EarlySettlement.objects.filter(trade=trade_id)).order_by("pk")
    return Panel(_("Early settlement requests"), columns, requests, name="early_settlements")


class EarlySettlements(Resource):
    name = "early-settlements"
    model = EarlySettlement
    title = _("Early settlement requests")
    empty = _("There are no requests yet. Open a cash trade under “Deliveries at Deceval” to ask for one.")
    menu = (Section.SETTLEMENT, 62)
    segment = SegmentCode.EQUITIES
    columns = [NUMBER, *trade_key(EarlySettlement), *EARLY_TERMS]
    facts = [*columns[1:], *shown(EarlySettlement, "reason", "remark")]
    filter_by = ["state", "settle_on"]
    search = ["trade__reference"]
    create = Action(
        "request",
        _("Request early settlement"),
        early.request_by_key,
        EarlyRequestForm,
        early.ROLE,
        help=_("For a cash trade. To save typing its details, open it under “Deliveries at Deceval” instead."),
        done=_FILED,
    )
    row_actions = [Action("withdraw", _("Withdraw"), early.withdraw, needs=early.ROLE, danger=True)]

    def queryset(self, seat: Seat) -> QuerySet[EarlySettlement]:
        return seat.own(EarlySettlement.objects.all())


class Loans(Resource):
    name = "loans"
    model = Loan
    title = _("Securities loans")
    intro = _("A loan is accepted once the lender's balance and the borrower's guarantees have been checked.")
    empty = _("Securities loans appear here as soon as the venue sends them.")
    menu = (Section.TRADES, 65)
    segment = SegmentCode.EQUITIES
    refresh_seconds = 30
    columns = [
        NUMBER,
        *LOAN_TERMS,
        Shown("lends", _("You lend"), Kind.FLAG),
        Shown("borrows", _("You borrow"), Kind.FLAG),
    ]
    facts = [
        *columns[1:],
        GUARANTEE,
        *shown(Loan, "cause", "created_at"),
        Shown("accepted_as", _("Chamber's number"), Kind.CODE, source="trade_id", link=story_url),
    ]
    filter_by = ["state", "trade_date", "instrument"]
    search = ["reference"]

    def queryset(self, seat: Seat) -> QuerySet[Loan]:
        lends, borrows = Q(seller=seat.member), Q(buyer=seat.member)
        loans = Loan.objects.filter(lends | borrows, segment__in=seat.segments())
        return loans.annotate(lends=lends, borrows=borrows)


RESOURCES = [Deliveries(), EarlySettlements(), Loans()]
