from collections.abc import Iterator
from datetime import date, datetime

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import Seat
from accounts.segments.models import SegmentCode, WindowName
from accounts.segments.sessions import business_date, open_session, open_window
from core import formatting
from core.calendar.days import Calendar
from core.duties import Duty
from core.waiting import Waiting
from core.web.shown import Panel
from settlement.fx import cash
from settlement.fx.board import board_url
from settlement.fx.board_panels import funds_today
from settlement.fx.columns import LEG_COLUMNS
from settlement.fx.dates import matured
from settlement.fx.models import FxObligation, PayIn
from settlement.fx.payouts import Status, awaiting_pay_out, plan
from settlement.fx.progress import Progress
from settlement.fx.resources import FxObligations
from settlement.fx.running import DATE, LIMIT_COLUMNS, running_nets
from settlement.fx.words import listed

MOST_ITEMS = 10


def _end_of(stage: WindowName, otherwise: date | None) -> date | datetime | None:
    window = open_window(SegmentCode.FX, stage)
    return window.closes_at if window and window.closes_at else otherwise


def to_pay(seat: Seat) -> Iterator[Waiting]:
    obligations = FxObligations()
    for obligation in obligations.rows(seat).filter(state__in=FxObligation.UNMET)[:MOST_ITEMS]:
        is_late = obligation.state == FxObligation.State.LATE
        yield Waiting(
            _("Pay %(debts)s to the chamber") % {"debts": listed(obligation.debts)},
            obligations.url(obligation),
            _("Quote %(reference)s. You are paid only once you have paid.") % {"reference": obligation.reference},
            obligation.deadline if is_late else _end_of(WindowName.FX_PAY_IN, obligation.deadline),
            urgent=is_late,
        )


def running_net(seat: Seat) -> Panel:
    columns = [DATE.but(link=lambda _leg: reverse("fx-net")), *LEG_COLUMNS[:3], LIMIT_COLUMNS[-1]]
    return Panel(_("FX net so far"), columns, running_nets(seat).own)


def stages_to_run(duties: set[str]) -> Iterator[Waiting]:
    session = open_session(SegmentCode.FX) if Duty.OPERATIONS in duties else None
    if session is None or not Calendar().in_both_currencies(today := session.business_date):
        return
    for day in matured(today):
        title = _("Publish the FX obligations of %(date)s") % {"date": formatting.day(day)}
        yield Waiting(title, board_url(day), deadline=_end_of(WindowName.FX_PUBLICATION, today))
    payouts = plan(awaiting_pay_out())
    if ready := [payout.obligation.settlement_date for payout in payouts if payout.status is Status.READY]:
        deadline = _end_of(WindowName.FX_PAY_OUT, today)
        yield Waiting(_("FX pay-outs ready to order"), board_url(min(ready)), deadline=deadline, count=len(ready))
    if blocked := [payout.refusal for payout in payouts if payout.status is Status.NO_DETAILS and payout.refusal]:
        url = reverse("admin:settlement_paymentdetails_changelist")
        yield Waiting(_("FX pay-outs that lack payment details"), url, blocked[0].message, count=len(blocked))


def troubles(duties: set[str]) -> Iterator[Waiting]:
    obligations = reverse("admin:settlement_fxobligation_changelist")
    if duties & {Duty.OPERATIONS, Duty.RISK} and (count := FxObligation.objects.filter(state="late").count()):
        yield Waiting(_("FX obligations in delay"), f"{obligations}?state__exact=late", urgent=True, count=count)
    if Duty.OPERATIONS not in duties:
        return
    if count := PayIn.objects.filter(state=PayIn.State.EXCEPTION).count():
        url = reverse("admin:settlement_payin_changelist") + "?state__exact=exception"
        yield Waiting(_("FX payments that matched nothing"), url, count=count)
    loans = cash.open_loans().exclude(obligation__state=FxObligation.State.LATE).select_related("obligation")
    for loan in loans.order_by("pk")[:MOST_ITEMS]:
        url = reverse("admin:settlement_fxobligation_change", args=[loan.obligation_id])
        title = _("Repay %(provider)s its cover") % {"provider": loan.provider}
        yield Waiting(title, url, f"{loan.obligation} · {listed({loan.currency: loan.amount})}")


def funds() -> Panel:
    today = business_date(SegmentCode.FX)
    return funds_today(Progress(today), board_url(today))


MEMBER_INBOX = [to_pay]
MEMBER_PANELS = [running_net]
STAFF_INBOX = [stages_to_run, troubles]
STAFF_PANELS = [funds]
