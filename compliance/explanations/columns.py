from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from compliance.explanations.models import ExplanationCase, Question, Ruling
from compliance.moves import table
from compliance.reports.columns import MONTH
from core import formatting
from core.tables.columns import Kind
from core.web.shown import Shown, shown
from operations.journal.models import Move

# A case's page lists this many moves, and links to the list of them all.
MOST_ON_PAGE = 50

NUMBER = Shown("number", _("Number"), Kind.CODE)
COLUMNS = [
    MONTH,
    *shown(ExplanationCase, "state", "move_count", "created_at", "received_on", "deadline", "answered_on", "is_late"),
]
DETAILS = [
    Shown("days_left", _("Business days left"), Kind.NUMBER),
    *shown(ExplanationCase, "evidence", "signed_by", "remark", "closed_at"),
]
RULING = [
    Shown("state", _("Ruling"), Kind.CHOICE, choices=Ruling, source="question__ruling"),
    Shown("grounds", _("Grounds"), source="question__grounds"),
]
RULED_BY = [
    Shown("ruled_by", _("Ruled by"), source="question__ruled_by"),
    Shown("ruled_at", _("Date of the ruling"), Kind.MOMENT, source="question__ruled_at"),
]
_ON_PAGE = [*table.pick("move business_date trade_id quantity from_account to_account reason"), RULING[0]]
QUESTION = [
    *shown(Question, "move.business_date", "trade_id=move.trade.reference", "move.trade.venue", "move.side"),
    *shown(Question, "move.quantity", "move.from_account", "move.to_account", "move.reason", "state=ruling", "grounds"),
]


def on_page(case: ExplanationCase) -> list[Shown]:
    """Beside a ruling there is no room for the date, which the list of all the moves still has."""
    is_unanswered = case.state in (ExplanationCase.State.REQUESTED, ExplanationCase.State.RECEIVED)
    return [each.but(for_programs=not is_unanswered) if each.name == "business_date" else each for each in _ON_PAGE]


def ruled_rows(moves: QuerySet[Move]) -> QuerySet[Move, Any]:
    return table.move_rows(moves, *(column.path for column in (*RULING, *RULED_BY)))


def countdown(case: ExplanationCase) -> str:
    if case.state != ExplanationCase.State.RECEIVED or case.deadline is None:
        return ""
    names = {"deadline": formatting.long_day(case.deadline), "days": (days := case.days_left)}
    if days is None:
        return _("The term ended on %(deadline)s. A letter filed now is marked as late.") % names
    if days == 0:
        return str(_("Today is the last day to file the letter."))
    text = ngettext(
        "The letter is due by the end of %(deadline)s: %(days)s business day is left after today.",
        "The letter is due by the end of %(deadline)s: %(days)s business days are left after today.",
        days,
    )
    return text % names
