"""The running term: reminders, recounts, and the report for silence. [1.4.2.3 items 5–6]"""

from django.db.models import QuerySet

from compliance.explanations import notices
from compliance.explanations.asking import long_unreceived
from compliance.explanations.models import ExplanationCase, Ruling
from compliance.explanations.parameters import REMINDER_DAYS
from compliance.moves import outsiders
from core import cases, clock, formatting
from core.actors import SYSTEM, Actor
from core.calendar.days import Calendar
from core.transactions import writing


def _running() -> QuerySet[ExplanationCase]:
    return ExplanationCase.objects.filter(state=ExplanationCase.State.RECEIVED).select_related("member").order_by("pk")


def watch_terms() -> None:
    today = clock.today()
    for case in _running().filter(deadline__lt=today):
        lapse_if_overdue(case)
    calendar = Calendar()
    if calendar.is_business_day(today):
        for case in _running().filter(deadline__range=(today, calendar.add(today, REMINDER_DAYS.get()))):
            notices.remind(case)
        for case in long_unreceived():
            notices.remind_to_open(case)


def lapse_if_overdue(case: ExplanationCase) -> None:
    """The term runs to the end of its last day. After it, every move is reported, once."""
    with writing():
        case.refresh_from_db()
        if case.allows("lapse") and case.term_has_ended:
            case.questions.update(ruling=Ruling.UNANSWERED, ruled_at=clock.now())
            cases.advance(SYSTEM, case, "lapse", closed_at=clock.now())
            notices.concluded(case)


def recount(actor: Actor) -> None:
    """Moves running deadlines with the calendar, but never back to a day that has passed."""
    calendar = Calendar()
    for case in _running():
        if case.received_on is None or case.deadline is None:
            continue
        deadline = max(calendar.add(case.received_on, case.term_days), min(case.deadline, clock.today()))
        if deadline != case.deadline:
            note = f"{formatting.day(case.deadline)} → {formatting.day(deadline)}"
            cases.advance(actor, case, "recount", note=note, deadline=deadline)
            notices.deadline_moved(case)


def tell_the_amv_what_is_owed() -> None:
    outsiders.catch_up_the_amv(ExplanationCase.objects.all(), notices.refer)
