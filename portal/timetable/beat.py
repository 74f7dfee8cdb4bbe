"""Keeps the timetable's appointments, oldest first, each in a transaction of its own.

After downtime that replays every missed day in order. Each appointment is looked up again under the lock,
so a second beat, or a person who got there first, leaves nothing to do.
"""

import logging
from datetime import timedelta

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from accounts.segments.models import Window
from accounts.segments.sessions import require_open_session
from core import clock
from core.actors import SYSTEM
from core.audit import log
from core.errors import Conflict, RuleError
from core.transactions import writing
from portal.day import services as day
from portal.timetable import notices
from portal.timetable.agenda import Appointment, Step, agenda
from portal.timetable.models import Setback, Timetable
from portal.timetable.services import adopt

logger = logging.getLogger(__name__)

FIRST_RETRY = timedelta(minutes=1)
SLOWEST_RETRY = timedelta(minutes=5)


def tick() -> None:
    tried: set[Appointment] = set()
    with translation.override(settings.LANGUAGE_CODE):
        while due := [each for timetable in Timetable.objects.filter(is_on=True) for each in _due(timetable, tried)]:
            appointment = min(due, key=lambda each: each.at)
            tried.add(appointment)
            try:
                _keep(appointment)
            except RuleError as error:
                _set_back(appointment, error.code, str(error))
            except Exception as error:  # One segment's fault must not stop the clock of the others.
                logger.exception("The timetable could not keep %s", appointment)
                cause = _("An unexpected fault (%(kind)s). The worker's log has the detail.")
                _set_back(appointment, "fault", cause % {"kind": type(error).__name__})
    _resolve_setbacks()


def _due(timetable: Timetable, tried: set[Appointment]) -> list[Appointment]:
    """The next one, if its time has come. Behind one that is stuck, open windows still close on time."""
    now = clock.now()
    resting = timetable.setbacks.filter(resolved_at=None, next_attempt_at__gt=now)
    unopened, is_stuck = set(), False
    for appointment in agenda(timetable):
        if appointment.at > now:
            break
        may_overtake = appointment.step == Step.CLOSE_WINDOW and appointment.window not in unopened
        if (may_overtake or not is_stuck) and appointment not in tried:  # noqa: SIM102
            if not resting.filter(**appointment.key).exists():
                return [appointment]
        is_stuck = True
        if appointment.step == Step.OPEN_WINDOW:
            unopened.add(appointment.window)
    return []


def _still_stands(appointment: Appointment) -> Timetable | None:
    timetable = Timetable.objects.filter(segment=appointment.segment, is_on=True).first()
    left = agenda(timetable) if timetable else []
    return timetable if any(each.key == appointment.key and each.at <= clock.now() for each in left) else None


def _keep(appointment: Appointment) -> None:
    with writing(pause_intake=True):
        timetable = _still_stands(appointment)
        if timetable is None:
            return
        if appointment.step == Step.OPEN_DAY:
            day.open_day(SYSTEM, appointment.day, [appointment.segment], open_windows=False)
        session = require_open_session(appointment.segment)
        match appointment.step:
            case Step.OPEN_DAY | Step.ADOPT_DAY:
                adopt(SYSTEM, timetable, session)
            case Step.OPEN_WINDOW:
                day.open_window(SYSTEM, session.windows.get(name=appointment.window))
            case Step.CLOSE_WINDOW:
                day.close_window(SYSTEM, session.windows.get(name=appointment.window))
            case Step.CLOSE_DAY:
                if held := session.windows.filter(state=Window.State.OPEN).first():
                    message = _("“%(window)s” was reopened by hand. Close it, or give it a closing time.")
                    raise Conflict("window_held_open", message % {"window": held.get_name_display()})
                day.close_day(SYSTEM, [appointment.segment])


def _set_back(appointment: Appointment, code: str, cause: str) -> None:
    with writing():
        if _still_stands(appointment) is None:
            return
        setback, is_new = Setback.objects.get_or_create(**appointment.key)
        setback.code, setback.cause, setback.resolved_at = code, cause, None
        setback.attempts += 1
        setback.next_attempt_at = clock.now() + min(FIRST_RETRY * setback.attempts, SLOWEST_RETRY)
        setback.save()
        if is_new:
            summary, note = _("The timetable could not go on"), f"{setback}: {cause}"
            log.record(SYSTEM, "timetable.set_back", summary, setback.timetable, note=note, detail=appointment.key)
            notices.alert_staff(setback)


def _resolve_setbacks() -> None:
    for setback in Setback.objects.filter(resolved_at=None):
        appointment = Appointment(
            setback.since, setback.timetable_id, setback.business_date, setback.step, setback.window
        )
        if _still_stands(appointment) is None:
            with writing():
                if Setback.objects.filter(pk=setback.pk, resolved_at=None).update(resolved_at=clock.now()):
                    summary = _("The timetable is going again")
                    log.record(SYSTEM, "timetable.resumed", summary, setback.timetable, note=str(setback))
