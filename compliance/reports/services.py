"""Each member's monthly reports, and what follows from them. [1.4.2.2 items 8–9, 1.4.2.3 items 4–5]"""

from datetime import date
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from accounts.access import span
from accounts.members.addressees import to_officers
from accounts.members.models import Member
from compliance.explanations.asking import ask_to_explain
from compliance.explanations.models import ExplanationCase
from compliance.moves import outsiders
from compliance.reports import months, notices
from compliance.reports.figures import Figures, moves_of
from compliance.reports.letters import LETTERS
from compliance.reports.models import MonthlyReport, ReportedMonth
from core import bulk, clock, formatting
from core.actors import SYSTEM, Actor
from core.audit import log
from core.duties import Duty, require_duty
from core.errors import Conflict, RuleError, require_reason
from core.outbox import pdf
from core.outbox.models import Notice
from core.outbox.queue import notices_of, resend
from core.transactions import writing
from operations.journal.models import Move

ARTICLE = "1.4.2.2"


def report_month(actor: Actor, month: date, *, so_far: bool = False) -> list[MonthlyReport]:
    """Makes what is missing, and gives that. Each member is a transaction, so a rerun takes up where one stopped.

    A month whose last session has not closed is reported as it stands. Later moves bring a new version.
    """
    require_duty(actor, Duty.COMPLIANCE)
    _check_month(month, so_far)
    # In this order, so that a month taken for closed has all its moves under the bound.
    is_closed, last_move_id = months.books_are_closed(month), bulk.last_id(Move)
    is_first_run = not ReportedMonth.objects.filter(month=month).exists()
    current = {report.member_id: report for report in _current(month)}
    made = []
    for member in Member.objects.order_by("code"):
        earlier = current.get(member.pk)
        unreported = moves_of(member.pk, month, last_move_id).filter(pk__gt=earlier.last_move_id if earlier else 0)
        # A member admitted since the first run gets no nil report of a month that it was not there for.
        if (is_first_run and not earlier) or unreported.exists():
            report, figures = _draft(member, month, last_move_id, is_closed, earlier)
            if _issue(actor, report, figures):
                made.append(report)
    with writing():
        ReportedMonth.objects.get_or_create(month=month)
        if is_closed:
            ReportedMonth.objects.filter(month=month).update(is_final=True)
    return made


def correct(actor: Actor, report: MonthlyReport, reason: str, tell_others: bool = False) -> MonthlyReport:
    """A new version from today's records. The earlier one is kept, and no move is asked about twice."""
    require_duty(actor, Duty.COMPLIANCE)
    require_reason(reason)
    is_closed = months.books_are_closed(report.month)
    member = Member.objects.get(pk=report.member_id)
    corrected, figures = _draft(member, report.month, bulk.last_id(Move), is_closed, report)
    corrected.correction = reason
    if not _issue(actor, corrected, figures, tell_others=tell_others):
        raise Conflict("already_corrected", _("A newer version has replaced this one. Correct that version."))
    return corrected


def resend_report(actor: Actor, report: MonthlyReport, address: str = "") -> None:
    """The member's two reports only: what went to others is sent again from its own notice."""
    with writing():
        require_duty(actor, Duty.COMPLIANCE)
        for notice in notices_of(report).filter(kind__in=LETTERS):
            resend(actor, notice, address)


def preview(member: Member, month: date, kind: str) -> bytes:
    """The report as it would be now, marked as a draft."""
    report, figures = _draft(member, month, bulk.last_id(Move), months.books_are_closed(month), None)
    to = to_officers(member)
    with translation.override(to.language):
        return pdf.to_pdf(pdf.letter_html(LETTERS[kind](report, figures).frozen(to), clock.today()))


def report_due_months() -> None:
    for month in months.due():
        report_month(SYSTEM, month)


def tell_the_amv_what_is_owed() -> None:
    outsiders.catch_up_the_amv(MonthlyReport.objects.all(), notices.tell)


def waits_for_the_amv(month: date) -> bool:
    return _current(month).filter(owes_amv=True).exists()


def notices_of_month(month: date) -> QuerySet[Notice]:
    """Those of the month's reports and of its cases."""
    about = Q(pk=None)
    for model in (MonthlyReport, ExplanationCase):
        ids = [str(pk) for pk in model.objects.filter(month=month).values_list("pk", flat=True)]
        about |= Q(about_type=model._meta.label_lower, about_id__in=ids)
    return Notice.objects.filter(about).defer("content").order_by("pk")


def _current(month: date) -> QuerySet[MonthlyReport]:
    return MonthlyReport.objects.filter(month=month, state=MonthlyReport.State.CURRENT)


def _check_month(month: date, so_far: bool) -> None:
    name = {"month": formatting.month(month)}
    if not months.has_begun(month):
        raise RuleError("month_not_begun", _("%(month)s has not begun.") % name, article=ARTICLE, field="month")
    if not (so_far or months.is_over(month) or months.books_are_closed(month)):
        message = _("%(month)s is not over. Wait for its last close, or ask for the month so far.")
        raise RuleError("month_not_over", message % name, article=ARTICLE, field="month")


def _draft(
    member: Member, month: date, last_move_id: int, is_closed: bool, earlier: MonthlyReport | None
) -> tuple[MonthlyReport, Figures]:
    """Added up before taking the lock: nothing under the bound can change."""
    figures = Figures.of(moves_of(member.pk, month, last_move_id))
    version = earlier.version + 1 if earlier else 1
    report = MonthlyReport(
        member=member, month=month, version=version, last_move_id=last_move_id, is_early=not is_closed
    )
    report.segments = span(line["segment"] for line in figures.lines)
    for name, count in figures.totals().items():
        setattr(report, name, count)
    return report, figures


def _issue(actor: Actor, report: MonthlyReport, figures: Figures, *, tell_others: bool = False) -> bool:
    """False if somebody else has made this version meanwhile."""
    with writing():
        versions = MonthlyReport.objects.filter(member=report.member, month=report.month)
        if versions.filter(version__gte=report.version).exists():
            return False
        versions.update(state=MonthlyReport.State.REPLACED, owes_amv=False)
        report.save()
        summary = _("Correcting version issued") if report.version > 1 else _("Monthly reports issued")
        filing: dict[str, Any] = {"members": [report.member.code], "segment": report.segments}
        log.record(actor, "monthlyreport.issued", summary, report, note=report.correction, **filing)
        notices.send_reports(report, figures)
        if report.daily_to_own:
            notices.tell_of_daily_to_own(report, again=tell_others)
        if report.daily_to_own or report.explainable:
            ask_to_explain(actor, report.member, report.month, report.moves())
        return True
