"""The day's routine: opening, moving windows, and the close. Features add their steps in `routine.py`."""

from collections.abc import Sequence
from datetime import date

from django.utils.translation import gettext_lazy as _

from accounts.segments.models import Segment, SegmentCode, Session, Window
from accounts.segments.sessions import latest_session, require_open_session
from accounts.segments.steps import Moment, run_steps
from core import clock, formatting
from core.actors import Actor
from core.audit import log
from core.calendar.days import Calendar
from core.duties import Duty, require_duty
from core.errors import Conflict, RuleError
from core.transactions import writing
from operations.journal.seals import seal


def open_day(actor: Actor, day: date, segments: Sequence[str] = (), *, open_windows: bool = True) -> list[Session]:
    """Opens the segments given, or all. Opening the day that is already open changes nothing."""
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        return [_open(actor, code, day, open_windows) for code in segments or SegmentCode.values]


def _open(actor: Actor, code: str, day: date, open_windows: bool) -> Session:
    segment, latest = Segment.objects.get(code=code), latest_session(code)
    if latest and latest.is_open and latest.business_date == day:
        return latest
    _check_date(segment, latest, day)
    session = Session.objects.create(segment=segment, business_date=day)
    windows = [Window.objects.create(session=session, name=name) for name in segment.windows]
    _record(actor, "session.opened", _("Session opened"), session)
    run_steps(actor, session, Moment.DAY_OPENED)
    for window in windows if open_windows else ():
        open_window(actor, window)
    return session


def _check_date(segment: Segment, latest: Session | None, day: date) -> None:
    calendar = Calendar()
    if not calendar.is_business_day(day):
        message = _("%(date)s is not a business day.") % {"date": formatting.day(day)}
        raise RuleError("not_a_business_day", message, field="date")
    if latest is None:
        return
    if latest.is_open:
        raise Conflict("session_open", _("%(session)s is still open. Close it first.") % {"session": latest})
    if day != (expected := calendar.add(latest.business_date, 1)):
        message = _("The next session of %(segment)s is that of %(date)s.")
        details = {"segment": segment, "date": formatting.day(expected)}
        raise RuleError("not_the_next_day", message % details, field="date")


def open_window(actor: Actor, window: Window, reason: str = "") -> None:
    _move_window(actor, window, Window.State.OPEN, reason)


def close_window(actor: Actor, window: Window, reason: str = "") -> None:
    _move_window(actor, window, Window.State.CLOSED, reason)


def _move_window(actor: Actor, window: Window, state: str, reason: str) -> None:
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        window.refresh_from_db()
        session = Session.objects.get(pk=window.session_id)
        if not session.is_open:
            raise Conflict("day_sealed", _("That day is sealed, so its windows cannot move."))
        if window.state == state:
            return
        opening = state == Window.State.OPEN
        if opening and window.closes_at and window.closes_at <= clock.now() and not actor.is_trusted:
            # Or the timetable would close again at once what staff have just reopened.
            window.closes_at = None
        window.state = state
        window.save()
        action, summary = ("window.opened", _("Window opened")) if opening else ("window.closed", _("Window closed"))
        log.record(actor, action, summary, window, note=reason)
        run_steps(actor, session, Moment.WINDOW_OPENED if opening else Moment.WINDOW_CLOSED, window.name)


def close_day(actor: Actor, segments: Sequence[str] = ()) -> list[Session]:
    """Sweep, settlement and seal, for the segments given or all that are open. All of it, or nothing."""
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        sessions = [require_open_session(code) for code in dict.fromkeys(segments)]
        sessions = sessions or list(Session.objects.filter(closed_at=None).order_by("pk"))
        if not sessions:
            raise Conflict("no_open_session", _("No session is open."))
        for session in sessions:
            run_steps(actor, session, Moment.BEFORE_CLOSE)
        for session in sessions:
            _close(actor, session)
        return sessions


def _close(actor: Actor, session: Session) -> None:
    for window in session.windows.order_by("pk"):
        if window.state == Window.State.CLOSED:
            # Trades may have come in since it closed, while acceptance stayed open.
            run_steps(actor, session, Moment.WINDOW_CLOSED, window.name)
        else:
            close_window(actor, window)
    run_steps(actor, session, Moment.CLOSING)
    session.closed_at = clock.now()
    session.save()
    _record(actor, "session.closed", _("Session closed"), session)
    seal(session)
    run_steps(actor, session, Moment.SEALED)


def _record(actor: Actor, action: str, summary: object, session: Session) -> None:
    members = session.segment.members.values_list("code", flat=True)
    log.record(actor, action, summary, session, members=members, segment=session.segment_id)  # type: ignore[arg-type]
