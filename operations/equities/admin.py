from functools import partial
from typing import Any, ClassVar

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.actors import Actor
from core.duties import Duty
from core.staff.base import StaffAdmin
from core.staff.filters import DayFilter
from core.staff.pages import admin_url
from core.tables.columns import Kind
from core.web.actions import Action, Announcement
from core.web.forms import ReasonForm, column_form
from core.web.menus import Section
from core.web.shown import Panel, Shown, shown
from operations.equities import columns as shared
from operations.equities import early, instructions, loans, reports
from operations.equities.forms import TradeKeyForm
from operations.equities.legs import LegStatus, past_due, with_status
from operations.equities.loads import REPORT_COLUMNS
from operations.equities.models import DecevalReport, EarlySettlement, Instruction, Leg, Loan
from operations.trades.admin import AboutTradesAdmin
from operations.trades.listing import trade_key
from operations.trades.models import bare
from operations.trades.parameters import DECEVAL_LINK_IS_UP

Status = DecevalReport.Status
TRADE = Shown("trade", _("Trade"), link=lambda row: admin_url(row.trade))


def _reported(name: str, label: StrOrPromise, status: str, *states: str, **options: Any) -> Action:
    when = (lambda _actor, leg: leg.state in states) if states else None
    return Action(name, label, partial(reports.report, status=status), needs=Duty.OPERATIONS, when=when, **options)


def _exchange_with_deceval(subject: Leg | Loan) -> list[Panel]:
    kind, state, created = shown(Instruction, "kind", "state", "created_at")
    asked = [kind.but(link=admin_url), state, shared.DUE_DATE, created]
    heard = [*shown(DecevalReport, "status", "at"), Shown("who", _("Who"))]
    return [
        Panel(_("Instructions to Deceval"), asked, subject.instructions.order_by("pk")),
        Panel(_("Reports from Deceval"), heard, subject.reports.order_by("pk")),
    ]


def _leading_to_the_trade(columns: list[Shown]) -> list[Shown]:
    return [each.but(link=lambda row: admin_url(row.terms)) if each.name == "trade_id" else each for each in columns]


class StatusFilter(admin.SimpleListFilter):
    title = _("state")
    parameter_name = "status"

    def lookups(self, request: HttpRequest, model_admin: Any) -> Any:
        return LegStatus.choices

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if self.value() == LegStatus.OVERDUE:
            return queryset.filter(past_due())
        return queryset.filter(state=self.value()).exclude(past_due()) if self.value() else queryset


@admin.register(Leg)
class LegAdmin(AboutTradesAdmin):
    menu = (Section.SETTLEMENT, 60)
    intro = _("A trade stays in the positions until Deceval reports its last leg settled.")
    uploads = ["deceval-reports"]
    columns = [*trade_key(Leg, linked=False), *shared.LEG_TERMS, *shown(Leg, "trade.buyer", "trade.seller")]
    facts = [TRADE, *columns[3:], *shown(Leg, "settled_on")]
    list_filter: ClassVar[Any] = [StatusFilter, "kind", DayFilter.on("due_date")]
    row_actions = [
        _reported("settling", _("Record that Deceval is settling it"), Status.SETTLING, "pending", "held", bulk=True),
        _reported("not_delivered", _("Record that nothing was delivered"), Status.NOT_DELIVERED, "queried"),
        _reported(
            "settled",
            _("Record that it has settled"),
            Status.SETTLED,
            *Leg.OPEN,
            bulk=True,
            help=_("Only once Deceval has confirmed it, and not before its due date. It cannot be undone."),
        ),
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Leg]:
        return with_status(super().get_queryset(request))

    def panels(self, leg: Leg) -> list[Panel]:
        return _exchange_with_deceval(leg)


def _confirm_guarantees(actor: Actor, loan: Loan) -> Announcement | None:
    if loans.confirm_guarantees(actor, loan).state == Loan.State.ACCEPTED:
        return None
    return Announcement(_("The acceptance checks rejected the loan: %(cause)s.") % {"cause": loan.get_cause_display()})


def _guarantees_url(loan: Loan) -> str:
    query = urlencode({"q": loan.buyer.code, "account__segment__code__exact": loan.segment_id})
    return f"{reverse('admin:settlement_guarantee_changelist')}?{query}"


@admin.register(Loan)
class LoanAdmin(AboutTradesAdmin):
    menu = (Section.TRADES, 65)
    intro = _("A loan is accepted once the lender's balance and the borrower's guarantees have been checked.")
    uploads = ["loan-guarantees"]
    path_to_trade = ""
    search_fields = ["reference"]
    terms = [*shared.LOAN_TERMS, *shown(Loan, "seller", "buyer"), shared.GUARANTEE]
    # With the price too, the guarantee would fall off the edge of the screen.
    columns = [shared.NUMBER, *(column for column in terms if column.name != "price")]
    facts = [
        *terms,
        Shown("posted", _("The borrower's guarantees"), Kind.CODE, source="buyer.code", link=_guarantees_url),
        *shown(Loan, "seller_account", "buyer_account", "cause", "created_at"),
        TRADE.but(label=_("Accepted trade")),
    ]
    list_filter = ["state", DayFilter.on("trade_date")]
    row_actions = [
        _reported("confirm_balance", _("Record that the securities are blocked"), Status.BALANCE_CONFIRMED, bulk=True),
        _reported("deny_balance", _("Record that the balance falls short"), Status.BALANCE_SHORT, danger=True),
        Action("confirm_guarantees", _("Guarantees are sufficient"), _confirm_guarantees, needs=Duty.RISK, bulk=True),
        Action(
            "deny_guarantees",
            _("Reject for lack of guarantees"),
            loans.deny_guarantees,
            ReasonForm,
            Duty.RISK,
            danger=True,
        ),
    ]

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        if (number := Loan.pk_of(search_term)) is not None:
            return queryset.filter(pk=number), False
        return super().get_search_results(request, queryset, search_term)

    def panels(self, loan: Loan) -> list[Panel]:
        return _exchange_with_deceval(loan)


class DecevalAdmin(StaffAdmin):
    """A list whose rows are about either a leg or a waiting loan."""

    list_select_related = shared.TERMS_JOINS
    search_fields = ["loan__reference"]

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        if not search_term:
            return queryset, False
        reference = bare(search_term.replace("\0", "").strip().upper())
        legs = Leg.objects.filter(trade__bare_reference=reference)
        return queryset.filter(Q(leg__in=legs) | Q(loan__in=Loan.objects.filter(bare_reference=reference))), False


def _link_switch(name: str, label: StrOrPromise, *, is_up: bool) -> Action:
    return Action(
        name,
        label,
        lambda actor, _subject, reason: instructions.set_deceval_link(actor, reason, is_up=is_up),
        ReasonForm,
        Duty.OPERATIONS,
        when=lambda _actor, _subject: DECEVAL_LINK_IS_UP.get() != is_up,
        help=_("While the link is down, repos and securities loans are rejected. Cash trades are still accepted."),
        danger=not is_up,
    )


@admin.register(Instruction)
class InstructionAdmin(DecevalAdmin):
    menu = (Section.SETTLEMENT, 64)
    columns = shared.INSTRUCTION_COLUMNS
    facts = [*_leading_to_the_trade(columns), *shared.INSTRUCTION_DETAILS, *shown(Instruction, "acknowledged_by")]
    list_filter = ["state", "kind"]
    tools = [
        _link_switch("link_down", _("Mark the link as down"), is_up=False),
        _link_switch("link_up", _("Restore the link"), is_up=True),
    ]
    row_actions = [
        Action(
            "acknowledge",
            _("Record Deceval's acknowledgement"),
            lambda actor, instruction: instructions.acknowledge(actor, [instruction.pk]),
            needs=Duty.OPERATIONS,
            when=lambda _actor, instruction: instruction.state == Instruction.State.QUEUED,
            bulk=True,
        )
    ]

    @property
    def intro(self) -> StrOrPromise:  # type: ignore[override]
        if DECEVAL_LINK_IS_UP.get():
            return _("The link to Deceval is up. Each instruction waits here until Deceval acknowledges it.")
        return _("The link to Deceval is down: repos and securities loans are being rejected.")


ReportFields: Any = column_form("ReportFields", REPORT_COLUMNS)


class ReportForm(ReportFields, TradeKeyForm):
    def prepare(self) -> None:
        TradeKeyForm.prepare(self)
        self.fields["leg"].help_text = _("Needed for the delivery of a repo or loan. Otherwise leave it empty.")


def _record_report(actor: Actor, _subject: None, **record: Any) -> Announcement | None:
    is_repeat = reports.report_one(actor, record).counts["repeated"]
    return Announcement(_("That report was already recorded.")) if is_repeat else None


@admin.register(DecevalReport)
class DecevalReportAdmin(DecevalAdmin):
    menu = (Section.SETTLEMENT, 66)
    uploads = ["deceval-reports"]
    columns = shared.REPORT_COLUMNS
    facts = [*_leading_to_the_trade(columns), *shown(DecevalReport, "channel")]
    list_filter = ["status"]
    create = Action("add", _("Record a report"), _record_report, ReportForm, Duty.OPERATIONS)


@admin.register(EarlySettlement)
class EarlySettlementAdmin(StaffAdmin):
    menu = (Section.SETTLEMENT, 61)
    in_search = True
    columns = [shared.NUMBER, *shown(EarlySettlement, "member", "trade_id=trade.reference"), *shared.EARLY_TERMS]
    facts = [columns[1], TRADE, *shared.EARLY_TERMS, *shown(EarlySettlement, "reason", "remark")]
    list_filter = ["state"]
    search_fields = ["=member__code", "=trade__reference"]
    row_actions = [
        Action(
            "approve",
            _("Approve"),
            early.approve,
            needs=Duty.OPERATIONS,
            help=_("Both sides will settle on the earlier date, and the trade can no longer be annulled."),
            bulk=True,
        ),
        Action(
            "refuse",
            _("Refuse"),
            early.refuse,
            ReasonForm,
            Duty.OPERATIONS,
            help=_("The member is sent your reason."),
            danger=True,
            bulk=True,
        ),
    ]
