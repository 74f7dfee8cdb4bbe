from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from compliance.dossiers.actions import CASE_FILE, PERIOD_FILE
from compliance.explanations import answers, asking, forms, rulings
from compliance.explanations.columns import (
    COLUMNS,
    DETAILS,
    MOST_ON_PAGE,
    NUMBER,
    QUESTION,
    countdown,
    on_page,
    ruled_rows,
)
from compliance.explanations.models import ExplanationCase, Question
from core.actors import Actor
from core.duties import Duty
from core.outbox.admin import ResendForm, deliveries_panel
from core.outbox.queue import notices_of, resend
from core.staff.base import StaffAdmin
from core.staff.pages import admin_url
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.forms import ReasonForm
from core.web.menus import Section
from core.web.shown import Panel, Shown, shown

CONCLUDES = _("Once every move has a ruling the case closes, and any report goes out at once.")


def _can_rule(_actor: Actor, case: ExplanationCase) -> bool:
    return case.allows("rule")


@admin.register(ExplanationCase)
class ExplanationCaseAdmin(StaffAdmin):
    menu = (Section.OVERSIGHT, 20)
    in_search = True
    columns = [NUMBER, *shown(ExplanationCase, "member"), *COLUMNS]
    facts = [Shown("member", _("Member")), *COLUMNS, *DETAILS]
    list_filter = ["state", "month", "has_unread_letter"]
    search_fields = ["=member__code", "member__name"]
    detail_template = "compliance/standing.html"
    tools = [PERIOD_FILE]
    row_actions = [
        Action("receive", _("Record proof of receipt"), asking.record_receipt, forms.ReceiptForm, Duty.COMPLIANCE),
        Action(
            "resend",
            _("Send the request again"),
            lambda actor, case, address: resend(actor, case.request, address),
            ResendForm,
            Duty.COMPLIANCE,
            lambda _actor, case: case.allows("receive"),
        ),
        Action(
            "record_letter",
            _("File a letter that came another way"),
            answers.record_letter,
            forms.ArrivedLetterForm,
            Duty.COMPLIANCE,
            lambda _actor, case: case.takes_a_letter,
        ),
        Action("rule", _("Rule on some moves"), rulings.rule, forms.ChosenMovesForm, Duty.COMPLIANCE, help=CONCLUDES),
        Action(
            "rule_rest",
            _("Rule on all the remaining moves"),
            rulings.rule,
            forms.RulingForm,
            Duty.COMPLIANCE,
            _can_rule,
            CONCLUDES,
        ),
        Action(
            "return",
            _("Return the letter"),
            answers.return_letter,
            ReasonForm,
            Duty.COMPLIANCE,
            lambda _actor, case: not case.term_has_ended,
            help=_("For a letter that no legal representative signed, or that cannot be read. The deadline stays."),
            danger=True,
        ),
        Action(
            "note_letter",
            _("Mark the letter as read"),
            answers.note_letter,
            forms.NoteForm,
            Duty.COMPLIANCE,
            lambda _actor, case: case.has_unread_letter,
        ),
        CASE_FILE,
    ]

    def panels(self, case: ExplanationCase) -> list[Panel]:
        return [
            Panel(_("Moves"), on_page(case), ruled_rows(case.moves())[:MOST_ON_PAGE]),
            deliveries_panel(notices_of(case)),
        ]

    def page_context(self, request: HttpRequest, case: ExplanationCase) -> dict[str, Any]:
        all_moves = f"{reverse('admin:compliance_question_changelist')}?case={case.pk}"
        return {"countdown": countdown(case), "all_moves": all_moves, "most_on_page": MOST_ON_PAGE}


@admin.register(Question)
class QuestionAdmin(StaffAdmin):
    menu = (Section.OVERSIGHT, 25)
    columns = [
        Shown("move", _("Move"), Kind.CODE),
        Shown("case", _("Request"), Kind.CODE, link=lambda row: admin_url(row.case)),
        *shown(Question, "case.member"),
        *(column for column in QUESTION if column.name not in ("venue", "side", "grounds")),
    ]
    facts = [*columns[1:3], *QUESTION, *shown(Question, "ruled_by", "ruled_at")]
    list_filter = ["ruling"]
    search_fields = ["=case__member__code", "=move__trade__reference"]
    row_actions = [
        Action(
            "rule",
            _("Give a ruling"),
            rulings.rule_on_one,
            forms.RulingForm,
            Duty.COMPLIANCE,
            lambda actor, question: _can_rule(actor, question.case),
            CONCLUDES,
            bulk=True,
        )
    ]
