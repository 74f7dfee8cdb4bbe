from typing import Any

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from core.actors import Actor
from core.duties import Duty
from core.staff.base import StaffAdmin
from core.staff.filters import DayFilter
from core.staff.pages import admin_url
from core.staff.reference import reference_actions
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.forms import ReasonForm
from core.web.menus import Section
from core.web.shown import Panel, Shown, shown
from settlement.fx import columns as fx_columns
from settlement.fx import delays, forms, payins, payouts, reversals
from settlement.fx.board import board_url
from settlement.fx.board_panels import CASH_COLUMNS, NUMBER
from settlement.fx.details import FIELDS, Owner, save_details
from settlement.fx.models import CashMovement, FxObligation, PayIn, PaymentDetails
from settlement.fx.notifications import take_notification
from settlement.fx.words import listed

PAY_IN_COLUMNS = shown(PayIn, "state", "value_date", "reference", "currency", "amount", "payer", "cause")
OBLIGATION = Shown("obligation", _("Obligation"), Kind.CODE, link=lambda row: admin_url(row.obligation))


def _record_payment(actor: Actor, _subject: object, **row: Any) -> object:
    return payins.record_pay_in(actor, **row)


@admin.register(FxObligation)
class FxObligationAdmin(StaffAdmin):
    menu = (Section.SETTLEMENT, 50)
    in_search = True
    reference, settlement_date, state, *nets = fx_columns.OBLIGATION_COLUMNS
    columns = [reference, *shown(FxObligation, "clearing_member"), settlement_date, state, *nets]
    facts = [
        Shown("member", _("Clearing member"), source="clearing_member"),
        settlement_date.but(link=lambda obligation: board_url(obligation.settlement_date)),
        state,
        fx_columns.STILL_OWES,
        *fx_columns.OBLIGATION_DATES,
    ]
    ordering = ["-settlement_date", "clearing_member__code"]
    list_filter = ["state", DayFilter.on("settlement_date")]
    search_fields = ["=reference", "=clearing_member__code"]
    row_actions = [
        Action("pay_in", _("Record a payment"), _record_payment, forms.PaymentForm, Duty.OPERATIONS),
        Action(
            "cover",
            _("Record cover"),
            delays.cover,
            forms.CoverForm,
            Duty.OPERATIONS,
            lambda _actor, obligation: obligation.state == FxObligation.State.LATE,
            help=_("A provider's loan lets the others be paid. Only the member's own guarantees lessen its debt."),
        ),
        Action(
            "pay_out",
            _("Release its pay-out"),
            payouts.release,
            needs=Duty.OPERATIONS,
            help=_("The payment is booked and gets its instruction, if the chamber holds all of it."),
        ),
        Action(
            "repay",
            _("Record the repayment to the provider"),
            delays.repay_providers,
            needs=Duty.OPERATIONS,
            when=lambda _actor, obligation: bool(delays.repayable(obligation)),
        ),
        Action(
            "reverse",
            _("Reverse a payment"),
            lambda actor, _obligation, payment, reason: reversals.reverse(actor, payment, reason),
            forms.ReversalForm,
            Duty.OPERATIONS,
            lambda _actor, obligation: reversals.standing_payments().filter(obligation=obligation).exists(),
            help=_(
                "For a payment booked by mistake. This moves no money: reverse a pay-out only if its instruction was "
                "never carried out, or the money is back. Guarantees already returned stay returned."
            ),
            danger=True,
        ),
    ]

    def panels(self, obligation: FxObligation) -> list[Panel]:
        set_apart = obligation.pay_ins.exclude(state=PayIn.State.MATCHED).order_by("pk")
        exceptions = [NUMBER, *shown(PayIn, "state", "currency", "amount", "cause")]
        return [
            fx_columns.legs_panel(obligation),
            Panel(_("FX cash book"), CASH_COLUMNS, obligation.movements.select_related("instruction").order_by("pk")),
            Panel(_("Payments that did not count"), exceptions, set_apart),
            fx_columns.accounts_panel(obligation),
        ]


def _setting_aside(step: str, label: Any, explanation: Any) -> Action:
    def run(actor: Actor, pay_in: PayIn, reason: str) -> object:
        return payins.set_aside(actor, pay_in, step, reason)

    return Action(step, label, run, ReasonForm, Duty.OPERATIONS, help=explanation)


@admin.register(PayIn)
class PayInAdmin(StaffAdmin):
    menu = (Section.SETTLEMENT, 51)
    in_search = True
    intro = _("A short, excess, repeated or unknown payment is an exception: it does not count until it is resolved.")
    uploads = ["fx-pay-ins"]
    columns = [NUMBER.but(link=None), *PAY_IN_COLUMNS]
    facts = [
        *PAY_IN_COLUMNS,
        OBLIGATION,
        fx_columns.STILL_OWES.but(source=lambda pay_in: pay_in.obligation and listed(pay_in.obligation.debts)),
        *shown(PayIn, "bank_reference", "account", "source", "created_at"),
    ]
    list_filter = ["state", "cause", DayFilter.on("value_date")]
    search_fields = ["reference", "=bank_reference"]
    create = Action("add", _("Record a payment"), _record_payment, forms.PaymentForm, Duty.OPERATIONS)
    tools = [
        Action(
            "camt",
            _("Load a camt.054"),
            lambda actor, _none, file: take_notification(actor, file),
            forms.NotificationForm,
            Duty.OPERATIONS,
        )
    ]
    row_actions = [
        Action(
            "match",
            _("Match it to an obligation"),
            payins.match,
            forms.MatchForm,
            Duty.OPERATIONS,
            help=_(
                "For a whole payment that came early or with a wrong reference. One that is short or in excess "
                "is returned, and the member pays again."
            ),
        ),
        _setting_aside(
            "return", _("Record its return"), _("Send the money back first, and put that transfer's id in the reason.")
        ),
        _setting_aside("dismiss", _("Set it aside as a mistake"), _("For a payment mistyped or recorded twice.")),
        Action(
            "reverse",
            _("Reverse this payment"),
            reversals.reverse_pay_in,
            ReasonForm,
            Duty.OPERATIONS,
            help=_("The member owes it again, and it becomes an exception, for you to match anew or set aside."),
            danger=True,
        ),
    ]


@admin.register(CashMovement)
class CashMovementAdmin(StaffAdmin):
    menu = (Section.SETTLEMENT, 52)
    columns = [CASH_COLUMNS[0], OBLIGATION, *CASH_COLUMNS[1:]]
    list_select_related = ["obligation"]
    list_filter = ["kind", "currency", DayFilter.on("obligation__settlement_date")]
    search_fields = ["=obligation__reference", "=obligation__clearing_member__code"]


def _as_row(details: PaymentDetails) -> dict[str, Any]:
    owner = {"owner": Owner.MEMBER, "member": details.member.code} if details.member else {"owner": Owner.CHAMBER}
    return vars(details) | owner


@admin.register(PaymentDetails)
class PaymentDetailsAdmin(StaffAdmin):
    menu = (Section.REFERENCE, 60)
    intro = _("The chamber's settlement accounts, and where it pays each clearing member.")
    uploads = ["fx-payment-details"]
    columns = [Shown("owner", _("Account owner"), source=str), *shown(PaymentDetails, *FIELDS)]
    list_select_related = ["member"]
    ordering = ["pk"]
    search_fields = ["=member__code"]
    create, *row_actions = reference_actions(
        PaymentDetails,
        _("Add payment details"),
        save_details,
        fx_columns.DETAILS_COLUMNS,
        _as_row,
        key=("owner", "member"),
    )
