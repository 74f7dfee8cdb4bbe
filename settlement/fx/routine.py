"""The stages as the FX session's windows move.

Staff and the operator's command open every window at once, so only the timetable publishes and pays.
"""

from collections.abc import Callable
from datetime import date

from accounts.segments.models import SegmentCode, Session, WindowName
from accounts.segments.steps import Moment, Step
from core.actors import Actor, ActorKind
from core.calendar.days import Calendar
from settlement.fx import delays
from settlement.fx.payouts import pay_out_all_ready
from settlement.fx.publishing import publish_matured

Work = Callable[[Actor, date], object]


def _when_settling(moment: Moment, work: Work, window: str = "", *, timetable_only: bool = False) -> Step:
    def run(actor: Actor, session: Session) -> None:
        if session.segment_id != SegmentCode.FX or (timetable_only and actor.kind != ActorKind.SYSTEM):
            return
        if Calendar().in_both_currencies(session.business_date):
            work(actor, session.business_date)

    return Step(moment, run, window)


def _pay_out(actor: Actor, _today: date) -> None:
    pay_out_all_ready(actor)


def _mark_late(actor: Actor, _today: date) -> None:
    delays.mark_late(actor)


STEPS = [
    _when_settling(Moment.WINDOW_OPENED, publish_matured, WindowName.FX_PUBLICATION, timetable_only=True),
    _when_settling(Moment.WINDOW_CLOSED, _mark_late, WindowName.FX_PAY_IN),
    _when_settling(Moment.WINDOW_OPENED, _pay_out, WindowName.FX_PAY_OUT, timetable_only=True),
    _when_settling(Moment.WINDOW_OPENED, _mark_late, WindowName.FX_DELAYS, timetable_only=True),
    _when_settling(Moment.WINDOW_OPENED, _pay_out, WindowName.FX_DELAYS, timetable_only=True),
    _when_settling(Moment.CLOSING, delays.end_the_day),
]
UNMET_OBLIGATIONS = [delays.unmet_obligations]
FX_LATE = [delays.is_late]
