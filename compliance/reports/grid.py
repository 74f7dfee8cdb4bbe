"""A month as staff see it: every member, and how far its reports have come."""

import io
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date

from django import forms
from django.db.models import Model
from django.http import FileResponse, Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext, pgettext_lazy

from accounts.members.models import Member
from accounts.segments.sessions import business_date
from compliance.explanations.models import ExplanationCase
from compliance.moves import filenames
from compliance.reports import months, services
from compliance.reports.columns import COUNTS
from compliance.reports.letters import LETTERS
from compliance.reports.models import MonthlyReport, ReportedMonth
from core import formatting
from core.actors import Actor
from core.calendar.days import previous_month
from core.duties import Duty
from core.outbox.models import Notice
from core.outbox.progress import Progress, progress_of
from core.staff.pages import staff_desk, staff_page
from core.web.actions import Action, Announcement
from core.web.forms import ActionForm

NOT_MADE = "draft"
STATES = {NOT_MADE: pgettext_lazy("report", "Not made"), **dict(Progress.choices)}


@dataclass(frozen=True)
class Line:
    member: Member
    report: MonthlyReport | None
    state: str
    cases: list[ExplanationCase]

    @property
    def state_label(self) -> str:
        return str(STATES[self.state])

    @property
    def counts(self) -> list[str]:
        return [column.html(self.report) if self.report else "" for column in COUNTS]


def lines_of(month: date) -> list[Line]:
    current = MonthlyReport.objects.filter(month=month, state=MonthlyReport.State.CURRENT)
    reports = {report.member_id: report for report in current}
    notices: dict[tuple[str, str], list[Notice]] = defaultdict(list)
    for notice in services.notices_of_month(month).prefetch_related("deliveries"):
        notices[notice.about_type, notice.about_id].append(notice)
    cases = defaultdict(list)
    for case in ExplanationCase.objects.filter(month=month).order_by("pk"):
        cases[case.member_id].append(case)

    def state(report: Model | None) -> str:
        return progress_of(notices[report._meta.label_lower, str(report.pk)]) if report else NOT_MADE

    return [
        Line(member, reports.get(member.pk), state(reports.get(member.pk)), cases[member.pk])
        for member in Member.objects.order_by("code")
    ]


class IssueForm(ActionForm):
    so_far = forms.BooleanField(label=_("The month is not over: report it as it stands"), required=False)

    def prepare(self) -> None:
        if months.is_over(self.subject) or months.books_are_closed(self.subject):
            del self.fields["so_far"]


def _issue(actor: Actor, month: date, so_far: bool = False) -> Announcement:
    count = len(services.report_month(actor, month, so_far=so_far))
    if not count:
        return Announcement(_("Nothing was missing, so nothing was sent."))
    text = ngettext(
        "%(count)s member's reports are on their way.", "%(count)s members' reports are on their way.", count
    )
    return Announcement(text % {"count": count})


ISSUE = Action("issue", _("Make and send what is missing"), _issue, IssueForm, Duty.COMPLIANCE)


def _month_in(request: HttpRequest) -> date:
    if not (text := request.GET.get("month")):
        return previous_month(business_date())
    try:
        month = date.fromisoformat(f"{text}-01")
    except ValueError:
        raise Http404 from None
    if not 2000 <= month.year <= 2200:
        raise Http404
    return month


def grid(request: HttpRequest) -> HttpResponseBase:
    month, desk = _month_in(request), staff_desk(request)
    form = desk.form(ISSUE, month)
    if request.method == "POST":
        outcome = desk.submit(ISSUE, month, lambda _result: request.get_full_path())
        if isinstance(outcome, HttpResponseBase):
            return outcome
        form = outcome
    lines = lines_of(month)
    tally, wanted = Counter(line.state for line in lines), request.GET.get("state")
    reported = dict(ReportedMonth.objects.values_list("month", "is_final"))
    choices = sorted({month, *months.in_the_books(), *reported}, reverse=True)
    return staff_page(
        request,
        "compliance/grid.html",
        title=_("Monthly reports for %(month)s") % {"month": formatting.month(month)},
        month=f"{month:%Y-%m}",
        months=[(f"{each:%Y-%m}", formatting.month(each)) for each in choices],
        deadline=months.deadline(month),
        is_reported=month in reported,
        is_closed=months.books_are_closed(month),
        tally=[(state, label, tally[state]) for state, label in STATES.items() if tally[state]],
        lines=[line for line in lines if line.state == wanted] if wanted in STATES else lines,
        counts=COUNTS,
        action=ISSUE if desk.may(ISSUE, month) and not reported.get(month) else None,
        form=form,
    )


def preview(request: HttpRequest) -> HttpResponseBase:
    month, kind = _month_in(request), request.GET.get("kind", "")
    member = get_object_or_404(Member, code=request.GET.get("member", "").replace("\0", ""))
    if kind not in LETTERS:
        raise Http404
    content = io.BytesIO(services.preview(member, month, kind))
    return FileResponse(content, as_attachment=True, filename=f"{filenames.DRAFT}-{member.code}-{month:%Y-%m}.pdf")
