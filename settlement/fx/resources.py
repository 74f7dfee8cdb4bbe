from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.members.roles import Role
from accounts.segments.models import SegmentCode
from accounts.web.resources import Resource
from core.web.menus import Section
from core.web.shown import Panel, Shown, shown
from operations.fxlimits.models import FxBalance
from settlement.fx import columns as fx_columns
from settlement.fx.models import CashMovement, FxObligation, PayIn
from settlement.fx.notices import where_to_pay


class FxObligations(Resource):
    name = "fx-obligations"
    model = FxObligation
    title = _("FX obligations")
    intro = _("What you pay and receive on each settlement date, including the members that you clear.")
    empty = _("Obligations appear here when the chamber publishes them, on their settlement date.")
    menu = (Section.SETTLEMENT, 51)
    segment = SegmentCode.FX
    columns = fx_columns.OBLIGATION_COLUMNS
    facts = [*columns[:3], fx_columns.STILL_OWES, *fx_columns.OBLIGATION_DATES]
    ordering = ["-settlement_date"]
    filter_by = ["settlement_date", "state"]
    search = ["reference"]
    report_by = "settlement_date"

    def is_for(self, seat: Seat) -> bool:
        return seat.member.is_clearing and super().is_for(seat)

    def queryset(self, seat: Seat) -> QuerySet[FxObligation]:
        own = seat.own(FxObligation.objects.all(), "clearing_member", None)
        return own if seat.can(Role.READ, SegmentCode.FX) else own.none()

    def panels(self, seat: Seat, record: FxObligation) -> list[Panel]:
        accounts: list[Any] = [{"detail": label, "value": value} for label, value in where_to_pay(record)]
        movements = record.movements.filter(kind__in=CashMovement.WITH_THE_MEMBER).order_by("pk")
        set_apart = record.pay_ins.exclude(state=PayIn.State.MATCHED).order_by("pk")
        exceptions = shown(PayIn, "value_date", "currency", "amount", "cause", "state")
        return [
            fx_columns.legs_panel(record),
            Panel(
                _("Where to pay"), [Shown("detail", _("Detail")), Shown("value", _("Value"))], accounts, name="pay_to"
            ),
            Panel(_("Payments"), fx_columns.MOVEMENT_COLUMNS, movements, name="payments"),
            Panel(_("Payments that did not count"), exceptions, set_apart, name="exceptions"),
            fx_columns.accounts_panel(record),
        ]


class FxBalances(Resource):
    name = "fx-balances"
    model = FxBalance
    title = _("FX totals by date")
    intro = _("Each account's dollars bought and sold for a settlement date, and the net that they leave.")
    empty = _("Totals appear here with your first FX trade.")
    menu = (Section.SETTLEMENT, 52)
    segment = SegmentCode.FX
    has_page = False
    in_search = False
    columns = [
        *shown(FxBalance, "settlement_date", "account.member", "account.clearing_member", "usd_bought", "usd_sold"),
        *fx_columns.NET_COLUMNS,
    ]
    ordering = ["-settlement_date", "account"]
    filter_by = ["settlement_date", "member"]

    def queryset(self, seat: Seat) -> QuerySet[FxBalance]:
        return seat.by_account(FxBalance.objects.all())


RESOURCES = [FxObligations(), FxBalances()]
