"""The tables of the board."""

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.approvals.models import Approval
from core.staff.pages import admin_url
from core.tables.columns import Kind
from core.web.shown import Panel, Shown, shown
from settlement.fx.approvals import GUARDED
from settlement.fx.columns import CURRENCY, MOVEMENT_COLUMNS, NET_COLUMNS, STILL_OWES, amount_column
from settlement.fx.models import FxObligation, PayIn
from settlement.fx.payouts import Status
from settlement.fx.progress import Progress

MOST_ROWS = 30
NUMBER = Shown("number", _("Number"), Kind.CODE, link=admin_url)
MEMBER = Shown("member", _("Clearing member"), source="clearing_member", link=admin_url)
INSTRUCTION = Shown(
    "instruction",
    _("Payment instruction"),
    source="instruction.title",
    link=lambda movement: reverse("admin:download_document", args=[movement.instruction_id]),
)
CASH_COLUMNS = [
    *MOVEMENT_COLUMNS,
    Shown("detail", _("Provider or reason"), source=lambda movement: movement.provider or movement.reason),
    INSTRUCTION,
]
FUND_COLUMNS = [
    CURRENCY,
    amount_column("total", _("To settle")),
    amount_column("paid_in", _("Paid in")),
    amount_column("lent", _("Lent by providers")),
    amount_column("paid_out", _("Paid out")),
    amount_column("held", _("The chamber holds")),
    amount_column("shortfall", _("Shortfall")),
]


def of_board(progress: Progress) -> list[Panel]:
    members = [MEMBER, *shown(FxObligation, "state"), *NET_COLUMNS, STILL_OWES]
    if any(obligation.late_at for obligation in progress.obligations):
        members += shown(FxObligation, "late_at")
    reference = Shown(
        "reference",
        _("Payment reference"),
        Kind.CODE,
        source="obligation.reference",
        link=lambda movement: admin_url(movement.obligation),
    )
    return [
        Panel(_("The chamber's funds"), FUND_COLUMNS, progress.funds),
        Panel(_("Members"), members, progress.obligations) if progress.obligations else nets(progress),
        waiting_for_approval(),
        exceptions(),
        payouts(progress),
        Panel(_("FX cash book"), [reference, *CASH_COLUMNS], progress.movements),
    ]


def nets(progress: Progress) -> Panel:
    columns = [Shown("member", _("Clearing member")), *NET_COLUMNS]
    return Panel(_("Net so far"), columns, progress.nets, _("No trade settles on that date."))


def unpaid(progress: Progress) -> Panel:
    return Panel(_("Members"), [MEMBER, STILL_OWES], progress.in_state(FxObligation.State.DUE))


def payouts(progress: Progress) -> Panel:
    columns = [
        MEMBER.but(source="obligation.clearing_member", link=lambda payout: admin_url(payout.obligation)),
        CURRENCY,
        amount_column("amount", _("Amount")),
        Shown("account", _("To account"), Kind.CODE, source=lambda payout: payout.payee.account(payout.currency)),
        Shown("status", _("State"), Kind.CHOICE, choices=Status),
        Shown("why", _("Reason"), source="refusal.message"),
    ]
    return Panel(_("Pay-outs still to make"), columns, progress.payouts)


def exceptions() -> Panel:
    columns = [NUMBER, *shown(PayIn, "value_date", "reference", "currency", "amount", "payer", "cause")]
    rows = PayIn.objects.filter(state=PayIn.State.EXCEPTION).order_by("-pk")
    return Panel(_("Exceptions, of any date"), columns, rows[:MOST_ROWS])


def waiting_for_approval() -> Panel:
    columns = [
        NUMBER,
        Shown("action", _("Action"), source="guarded.label"),
        Shown("summary", _("Detail")),
        *shown(Approval, "created_at"),
    ]
    rows = Approval.objects.filter(state=Approval.State.PENDING, action__in=[guarded.name for guarded in GUARDED])
    return Panel(_("Waiting for a second person"), columns, rows.order_by("pk")[:MOST_ROWS])


def funds_today(progress: Progress, url: str) -> Panel:
    columns = [CURRENCY.but(link=lambda _fund: url), FUND_COLUMNS[1], *FUND_COLUMNS[-2:]]
    return Panel(_("FX settlement"), columns, progress.funds)
