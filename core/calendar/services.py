from typing import Any

from core.actors import Actor
from core.calendar.models import CalendarChange
from core.duties import Duty, require_duty
from core.features import collect
from core.records import delete_record, save_record
from core.transactions import writing


def change_calendar(actor: Actor, change: CalendarChange | None, **values: Any) -> CalendarChange:
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        saved = save_record(actor, change or CalendarChange(), values)
        _recount_terms(actor)
        return saved


def undo_change(actor: Actor, change: CalendarChange) -> None:
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        delete_record(actor, change)
        _recount_terms(actor)


def _recount_terms(actor: Actor) -> None:
    """Terms run in business days, so the running ones move with the calendar."""
    for recount in collect("routine", "ON_CALENDAR_CHANGE"):
        recount(actor)
