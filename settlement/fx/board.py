"""The board from which staff run the four stages."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.core.exceptions import BadRequest, PermissionDenied
from django.http import Http404, HttpRequest, HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts.segments.models import SegmentCode, Window, WindowName
from accounts.segments.sessions import business_date
from core import formatting
from core.calendar.days import Calendar
from core.duties import Duty
from core.money import Currency
from core.staff.pages import duties, staff_desk, staff_page
from core.web.actions import Action
from core.web.shown import Panel
from settlement.fx import board_panels as panels
from settlement.fx.delays import declare_delays
from settlement.fx.models import FxObligation
from settlement.fx.payouts import pay_out
from settlement.fx.progress import Progress, unfinished_dates
from settlement.fx.publishing import publish

PUBLISH = Action(
    "publish",
    _("Publish the obligations"),
    publish,
    needs=Duty.OPERATIONS,
    help=_("The figures are frozen, each clearing member gets its notice, and the date takes no more trades."),
    done=_("The obligations are published."),
)
PAY_OUT = Action(
    "pay-out",
    _("Order the pay-outs"),
    pay_out,
    needs=Duty.OPERATIONS,
    help=_("Each payment marked ready is booked and gets its instruction. The others wait."),
)
DECLARE = Action(
    "delays",
    _("Declare the delays"),
    declare_delays,
    needs=Duty.OPERATIONS,
    help=_("These members are told that they are in delay, and their debts can then be covered."),
    done=_("The delays are declared."),
    danger=True,
)
# Each with what staff see before they confirm it.
ACTIONS: dict[str, tuple[Action, Callable[[Progress], Panel]]] = {
    PUBLISH.name: (PUBLISH, panels.nets),
    PAY_OUT.name: (PAY_OUT, panels.payouts),
    DECLARE.name: (DECLARE, panels.unpaid),
}


@dataclass(frozen=True)
class Stage:
    name: WindowName
    progress: StrOrPromise
    # (label, URL)
    buttons: list[tuple[StrOrPromise, str]]


def board_url(day: date) -> str:
    return f"{reverse('admin:fx_board')}?date={day}"


def board_page(request: HttpRequest) -> HttpResponseBase:
    day, today = _chosen_day(request), business_date(SegmentCode.FX)
    progress = Progress(day)
    windows = Window.objects.filter(session__segment=SegmentCode.FX, session__business_date=today)
    unfinished = unfinished_dates()
    # Today's windows govern whatever is still to do, for any date.
    by_name = {window.name: window for window in windows} if day in (today, *unfinished) else {}
    return staff_page(
        request,
        "fx/board.html",
        title=_("FX settlement of %(date)s") % {"date": formatting.day(day)},
        day=day,
        settles=Calendar().in_both_currencies(day),
        may_act=Duty.OPERATIONS in duties(request),
        stages=[(stage, by_name.get(stage.name)) for stage in _stages(progress, today)],
        other_days=[(other, board_url(other)) for other in unfinished if other != day][:12],
        panels=panels.of_board(progress),
    )


def stage_page(request: HttpRequest, name: str) -> HttpResponseBase:
    if name not in ACTIONS:
        raise Http404
    (action, preview), desk, day = ACTIONS[name], staff_desk(request), _chosen_day(request)
    if not desk.may(action, day):
        raise PermissionDenied
    outcome: Any = desk.form(action, day)
    if request.method == "POST":
        outcome = desk.submit(action, day, lambda _result: board_url(day))
        if isinstance(outcome, HttpResponseBase):
            return outcome
    title = f"{action.label} · {formatting.day(day)}"
    # A payment that waits for its second person would change any of these.
    tables = [preview(Progress(day)), panels.waiting_for_approval()]
    context = {"action": action, "form": outcome, "panels": tables, "back": board_url(day)}
    return staff_page(request, "pages/action.html", title=title, **context)


def _chosen_day(request: HttpRequest) -> date:
    try:
        return date.fromisoformat(text) if (text := request.GET.get("date")) else business_date(SegmentCode.FX)
    except ValueError:
        raise BadRequest from None


def _stages(progress: Progress, today: date) -> list[Stage]:
    def button(action: Action, offered: object) -> list[tuple[StrOrPromise, str]]:
        url = f"{reverse('admin:fx_stage', args=[action.name])}?date={progress.day}"
        return [(action.label, url)] if offered else []

    states, obligations = FxObligation.State, progress.obligations
    has_come = progress.day <= today and (progress.nets or Calendar().in_both_currencies(progress.day))
    payers = [each for each in obligations if any(each.net(currency) < 0 for currency in Currency.values)]
    unmet = progress.in_state(*FxObligation.UNMET)
    pay_outs = sum(each.net(currency) > 0 for each in obligations for currency in Currency.values)
    recording: list[tuple[StrOrPromise, str]] = [
        (_("Record a payment"), reverse("admin:settlement_payin_add")),
        (_("Load a camt.054"), reverse("admin:settlement_payin_camt")),
    ]
    stages = [
        Stage(
            WindowName.FX_PUBLICATION,
            _("Obligations published") if progress.is_published else _("Not published yet"),
            button(PUBLISH, has_come and not progress.is_published and (progress.nets or progress.day == today)),
        ),
        Stage(
            WindowName.FX_PAY_IN,
            _("Members who have paid: %(done)s of %(all)s") % {"done": len(payers) - len(unmet), "all": len(payers)},
            recording if unmet else [],
        ),
        Stage(
            WindowName.FX_PAY_OUT,
            _("Payments ordered: %(done)s of %(all)s") % {"done": pay_outs - len(progress.payouts), "all": pay_outs},
            button(PAY_OUT, progress.ready),
        ),
        Stage(
            WindowName.FX_DELAYS,
            _("Members in delay: %(count)s") % {"count": len(progress.in_state(states.LATE))},
            button(DECLARE, progress.in_state(states.DUE)),
        ),
    ]
    if obligations or progress.is_published:
        return stages
    return [stages[0], *(Stage(stage.name, _("After publication"), []) for stage in stages[1:])]
