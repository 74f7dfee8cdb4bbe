"""What staff do with the timetable. `beat` is what follows it."""

from collections.abc import Mapping
from datetime import datetime, time, timedelta
from itertools import pairwise

from django.utils.translation import gettext_lazy as _

from accounts.segments.models import Session, Window
from accounts.segments.sessions import open_session
from core import clock, formatting
from core.actors import Actor
from core.audit import log
from core.duties import Duty, require_duty
from core.errors import Conflict, RuleError, require_reason
from core.records import save_record
from core.transactions import writing
from portal.day.services import open_window
from portal.timetable.defaults import FX_STAGES
from portal.timetable.models import Timetable

LONGEST_EXTENSION = timedelta(hours=24)


def timed_segments() -> list[str]:
    return list(Timetable.objects.filter(is_on=True).values_list("segment", flat=True))


def switch_on(actor: Actor, timetable: Timetable) -> None:
    """A day that is open takes the hours at once, and whatever is already past is done at the next tick."""
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        save_record(actor, timetable, {"is_on": True})
        if session := open_session(timetable.segment):
            adopt(actor, timetable, session)


def switch_off(actor: Actor, timetable: Timetable, reason: str) -> None:
    """Windows stay as they are, with no closing time."""
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        require_reason(reason)
        save_record(actor, timetable, {"is_on": False})
        log.record(actor, "timetable.switched_off", _("Timetable switched off"), timetable, note=reason)
        windows = Window.objects.filter(session__segment=timetable.segment, session__closed_at=None)
        windows.update(opens_at=None, closes_at=None)
        timetable.setbacks.filter(resolved_at=None).update(resolved_at=clock.now())


def adopt(actor: Actor, timetable: Timetable, session: Session) -> None:
    """Gives its hours to each window that has none. The caller holds `writing(pause_intake=True)`."""
    for window in session.windows.filter(opens_at=None).order_by("pk"):
        window.opens_at, window.closes_at = timetable.span(window.name, session.business_date)
        if _only_opened_with_the_day(window):
            window.state = Window.State.WAITING
            log.record(actor, "window.rescheduled", _("Stage left for the timetable to open"), window)
        window.save()


def _only_opened_with_the_day(window: Window) -> bool:
    """Opening a day by hand opens every FX stage and starts none. Left so, nothing would be published."""
    if window.name not in FX_STAGES or window.state != Window.State.OPEN:
        return False
    opened = log.history(window).filter(action="window.opened")
    return not opened.exclude(note="").exists() and not opened.filter(actor_kind="system").exists()


def change_hours(
    actor: Actor, timetable: Timetable, day_opens: time, day_closes: time, windows: Mapping[str, tuple[time, time]]
) -> None:
    """Today's windows follow, except in what has happened already or was set by hand."""
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        before = Timetable.objects.get(pk=timetable.pk)
        windows = {name: windows.get(name, hours) for name, hours in before.windows.items()}
        _check_hours(day_opens, day_closes, windows)
        hours = {name: [f"{opens:%H:%M}", f"{closes:%H:%M}"] for name, (opens, closes) in windows.items()}
        save_record(actor, timetable, {"day_opens": day_opens, "day_closes": day_closes, "hours": hours})
        session = open_session(timetable.segment)
        if session is None:
            return
        for window in session.windows.exclude(state=Window.State.CLOSED).exclude(opens_at=None):
            old, new = (each.span(window.name, session.business_date) for each in (before, timetable))
            if window.state == Window.State.WAITING and (window.opens_at, window.closes_at) == old:
                window.opens_at = new[0]
            if window.closes_at == old[1]:
                window.closes_at = new[1]
            window.save()


def _check_hours(day_opens: time, day_closes: time, windows: Mapping[str, tuple[time, time]]) -> None:
    if day_closes <= day_opens:
        raise RuleError("bad_hours", _("It must close after it opens."), field="day_closes")
    for name, (opens, closes) in windows.items():
        if closes <= opens:
            raise RuleError("bad_hours", _("It must close after it opens."), field=f"{name}_closes")
        if opens < day_opens or closes > day_closes:
            field = f"{name}_{'opens' if opens < day_opens else 'closes'}"
            raise RuleError("outside_the_day", _("A window must fall within the day's hours."), field=field)
    for earlier, later in pairwise(name for name in FX_STAGES if name in windows):
        if windows[later][0] <= windows[earlier][0]:
            message = _("Each stage must open later than the one before it.")
            raise RuleError("stages_out_of_order", message, article="6.5.1.1–6.5.3.5", field=f"{later}_opens")


def extend_window(actor: Actor, window: Window, until: datetime, reason: str) -> None:
    """For today only. A closed window reopens, those that were to follow it wait, and so does the close."""
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        require_reason(reason)
        window.refresh_from_db()
        session = Session.objects.get(pk=window.session_id)
        if not session.is_open:
            raise Conflict("day_sealed", _("That day is sealed, so its windows cannot move."))
        if window.opens_at is None:
            raise Conflict("not_timed", _("The timetable is off for this segment, so the window has no closing time."))
        _check_extension(window, until)
        _hold_back_followers(actor, window, until)
        detail = {"closes_at": [window.closes_at, until]}
        window.closes_at = until
        window.save()
        log.record(actor, "window.extended", _("Window extended"), window, note=reason, detail=detail)
        # Members learn of it without the reason, which may name one of them.
        members = session.segment.members.values_list("code", flat=True)
        note = f"{window.get_name_display()}: {formatting.moment(until)}"
        told = {"members": members, "segment": session.segment_id, "note": note}
        log.record(actor, "session.extended", _("Window extended"), session, **told)  # type: ignore[arg-type]
        if window.state == Window.State.CLOSED:
            open_window(actor, window, reason)


def _check_extension(window: Window, until: datetime) -> None:
    earliest = clock.now()
    if window.closes_at and window.state != Window.State.CLOSED:
        earliest = max(earliest, window.closes_at)
    if not earliest < until <= earliest + LONGEST_EXTENSION:
        message = _("Choose a time after %(earliest)s, and within a day of it.")
        raise RuleError("bad_extension", message % {"earliest": formatting.moment(earliest)}, field="until")


def _hold_back_followers(actor: Actor, window: Window, until: datetime) -> None:
    """Or members given more time to pay would be found late by the next stage."""
    waiting = window.session.windows.filter(state=Window.State.WAITING, pk__gt=window.pk)
    if window.closes_at:
        waiting = waiting.filter(opens_at__gte=window.closes_at)
    spans = [(each, each.opens_at, each.closes_at) for each in waiting if each.opens_at and each.closes_at]
    delay = until - min((opens for _each, opens, _closes in spans), default=until)
    for follower, opens, closes in spans if delay > timedelta(0) else ():
        follower.opens_at, follower.closes_at = opens + delay, closes + delay
        follower.save()
        detail = {"opens_at": [opens, follower.opens_at]}
        log.record(actor, "window.postponed", _("Postponed by an earlier window's extension"), follower, detail=detail)
