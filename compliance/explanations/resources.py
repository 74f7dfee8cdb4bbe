import io
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.members.roles import Role
from accounts.web.resources import Resource
from compliance.explanations import answers, asking, drafting, forms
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
from compliance.moves import filenames
from core.actors import Actor
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.menus import Section
from core.web.shown import Panel, Shown


def _draft(actor: Actor, case: ExplanationCase, statement: str) -> FileResponse:
    content = io.BytesIO(answers.draft_letter(actor, case, statement))
    return FileResponse(content, as_attachment=True, filename=f"{case.number}-{filenames.DRAFT}.pdf")


def _unanswered(_actor: Actor, case: ExplanationCase) -> bool:
    return case.takes_a_letter


def _case_url(row: Question) -> str:
    return reverse("explanations-detail", args=[row.case_id])


class Explanations(Resource):
    name = "explanations"
    model = ExplanationCase
    title = _("Requests for explanation")
    intro = _("Opening a request counts as receiving it, and starts the term to answer.")
    empty = _("The chamber has not asked you to explain any move.")
    menu = (Section.OVERSIGHT, 20)
    columns = [NUMBER, *COLUMNS]
    facts = [*COLUMNS, *DETAILS]
    filter_by = ["state", "created_at"]
    search = ["request__number"]
    joins = ["member"]
    detail_template = "compliance/standing.html"
    row_actions = [
        Action(
            "sign",
            _("Sign the letter here"),
            answers.sign_letter,
            forms.SignForm,
            Role.REPRESENT,
            _unanswered,
            help=_("You sign the declaration on this page, for all the request's moves. It is filed at once."),
            done=_("The letter is signed and filed."),
        ),
        Action("draft", _("Download the drafted letter"), _draft, forms.DraftForm, when=_unanswered, downloads=True),
        Action(
            "upload",
            _("Upload the signed letter"),
            answers.upload_letter,
            forms.LetterForm,
            when=lambda actor, case: case.takes_a_letter and answers.may_file(actor, case),
            done=_("The letter is filed."),
        ),
        Action("attach", _("Add a supporting document"), answers.attach, forms.SupportForm, when=answers.may_file),
    ]

    def queryset(self, seat: Seat) -> QuerySet[ExplanationCase]:
        return seat.own(ExplanationCase.objects.filter(segments__in=seat.spans()), segment=None)

    def get(self, seat: Seat, pk: int) -> ExplanationCase:
        """Every way of opening one case, in the portal or the API, comes through here."""
        case = super().get(seat, pk)
        asking.note_opening(seat.actor, case)
        return case

    def panels(self, seat: Seat, case: ExplanationCase) -> list[Panel]:
        listed = [
            column.but(link=lambda row: reverse("trades-detail", args=[row["trade"]]))
            if column.name == "trade_id"
            else column
            for column in on_page(case)
        ]
        return [Panel(_("Moves"), listed, ruled_rows(case.moves())[:MOST_ON_PAGE], name="moves")]

    def page_context(self, seat: Seat, case: ExplanationCase) -> dict[str, Any]:
        return {
            "countdown": countdown(case),
            "declaration": drafting.declaration(case) if case.takes_a_letter else "",
            "all_moves": f"{reverse('moves-to-explain-list')}?q={case.number}",
            "most_on_page": MOST_ON_PAGE,
        }


class Questions(Resource):
    name = "moves-to-explain"
    model = Question
    title = _("Moves to explain")
    empty = _("The chamber has not asked you to explain any move.")
    has_page = False
    in_search = False
    columns = [Shown("case", _("Request"), Kind.CODE, link=_case_url), Shown("move", _("Move"), Kind.CODE), *QUESTION]
    filter_by = ["state", "business_date"]
    search = ["move__trade__reference"]

    def queryset(self, seat: Seat) -> QuerySet[Question]:
        return seat.own(Question.objects.filter(case__segments__in=seat.spans()), "case__member", None)

    def searched(self, rows: QuerySet[Any], text: str) -> QuerySet[Any]:
        case = ExplanationCase.pk_of(text)
        return super().searched(rows, text) if case is None else rows.filter(case=case)


RESOURCES = [Explanations(), Questions()]
