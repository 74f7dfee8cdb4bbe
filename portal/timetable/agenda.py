"""What the timetable has left to do in a segment. It is read off the session, so nothing is remembered."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from accounts.segments.models import Session, Window
from accounts.segments.sessions import latest_session
from core import clock
from core.calendar.days import DAY, Calendar
from portal.timetable.models import Setback, Timetable

Step = Setback.Step


@dataclass(frozen=True)
class Appointment:
    at: datetime
    segment: str
    day: date
    step: str
    window: str = ""

    @property
    def key(self) -> dict[str, Any]:
        """That of its setback, should it fail."""
        return {"timetable_id": self.segment, "business_date": self.day, "step": self.step, "window": self.window}


def agenda(timetable: Timetable) -> list[Appointment]:
    """In order, up to the close of the open day or, with none open, the opening of the next."""
    session = latest_session(timetable.segment)
    if session is None or not session.is_open:
        day = _next_day(timetable, session)
        return [Appointment(clock.at(day, timetable.day_opens), timetable.segment, day, Step.OPEN_DAY)]
    segment, day, windows = timetable.segment, session.business_date, list(session.windows.order_by("pk"))
    if any(window.opens_at is None for window in windows):
        return [Appointment(min(session.opened_at, clock.now()), segment, day, Step.ADOPT_DAY)]
    moves = []
    for window in windows:
        if window.state == Window.State.WAITING and window.opens_at:
            moves.append(Appointment(window.opens_at, segment, day, Step.OPEN_WINDOW, window.name))
        if window.state != Window.State.CLOSED and window.closes_at:
            moves.append(Appointment(window.closes_at, segment, day, Step.CLOSE_WINDOW, window.name))
    # One stage closes before the next opens at the same minute.
    moves.sort(key=lambda move: (move.at, move.step == Step.OPEN_WINDOW))
    closing = max([clock.at(day, timetable.day_closes), *(move.at for move in moves)])
    return [*moves, Appointment(closing, segment, day, Step.CLOSE_DAY)]


def _next_day(timetable: Timetable, latest: Session | None) -> date:
    if latest:
        return Calendar().add(latest.business_date, 1)
    today = clock.today()
    is_over = clock.now() >= clock.at(today, timetable.day_closes)
    return Calendar().add(today if is_over else today - DAY, 1)
