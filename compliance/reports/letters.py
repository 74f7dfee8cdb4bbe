"""What the allocation and the transfer report say. [1.4.2.2 item 8, 1.4.2.3 item 4]"""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from compliance.moves import filenames, table
from compliance.reports.figures import Figures
from compliance.reports.models import MonthlyReport
from core import formatting
from core.outbox.letters import Annex, Letter, LetterTable
from core.outbox.models import Notice
from core.tables.columns import Kind
from core.web.shown import Shown, values
from operations.journal.models import EntryKind

SUMMARY = [
    *(column.but(source="") for column in table.pick("segment instrument nature")),
    Shown("moves", _("Moves"), Kind.NUMBER),
    *table.pick("quantity"),
]


def allocation_report(report: MonthlyReport, figures: Figures) -> Letter:
    if report.allocations:
        text = _("These are the allocations of %(month)s from your daily accounts, including the automatic ones.")
    else:
        text = _("No trade was allocated from your daily accounts in %(month)s.")
    counts = [
        (_("Allocations"), report.allocations),
        (table.Nature.SWEEP.label, report.swept),
        (table.Nature.DAILY_TO_OWN.label, report.daily_to_own),
    ]
    subject = _("Allocation report for %(month)s")
    return _letter(report, figures, EntryKind.ALLOCATION, str(subject), str(text), counts, report.daily_to_own)


def transfer_report(report: MonthlyReport, figures: Figures) -> Letter:
    if report.transfers:
        text = _("These are the transfers of trades between your accounts in %(month)s.")
    else:
        text = _("No trade was transferred between your accounts in %(month)s.")
    counts = [(_("Transfers"), report.transfers), (_("Transfers to explain"), report.explainable)]
    subject = _("Transfer report for %(month)s")
    return _letter(report, figures, EntryKind.TRANSFER, str(subject), str(text), counts, report.explainable)


# By the kind of their notices.
LETTERS = {"allocation_report": allocation_report, "transfer_report": transfer_report}
_KINDS = {
    EntryKind.ALLOCATION: ("allocation_report", "1.4.2.2", filenames.ALLOCATIONS, table.Nature.DAILY_TO_OWN.label),
    EntryKind.TRANSFER: ("transfer_report", "1.4.2.3", filenames.TRANSFERS, _("Transfers to explain")),
}


def notice_key(kind: str, report: MonthlyReport, version: int) -> str:
    return f"{kind}:{report.member_id}:{report.period}:{version}"


def _letter(
    report: MonthlyReport,
    figures: Figures,
    kind: EntryKind,
    subject: str,
    text: str,
    counts: list[Any],
    singled_out: int,
) -> Letter:
    notice_kind, article, filename, singled_title = _KINDS[kind]
    month, total = {"month": formatting.month(report.month)}, counts[0][1]
    moves = report.moves().filter(kind=kind)
    paragraphs = [text % month]
    if report.is_early:
        paragraphs.append(str(_("The month's last session had not closed. Any later move will come in a new version.")))
    if report.version > 1:
        subject += _(" (version %(version)s)") % {"version": report.version}
        paragraphs.append(_replaces(report, notice_kind))
    annex = Annex(
        f"{filename}-{report.member.code}-{report.period}-v{report.version}.xlsx",
        "monthly_moves",
        {"report": report.pk, "kind": kind},
    )
    return Letter(
        subject % month,
        paragraphs,
        article=article,
        facts=[(_("Member"), str(report.member)), *((label, formatting.number(count)) for label, count in counts)],
        tables=[
            LetterTable.of(_("Summary"), SUMMARY, values(SUMMARY, figures.of_kind(kind))),
            table.letter_table(singled_title, table.WITH_REASON, moves.filter(needs_explanation=True), singled_out),
            table.letter_table(
                _("Other moves") if singled_out else _("Moves"),
                table.BRIEF,
                moves.filter(needs_explanation=False),
                total - singled_out,
            ),
        ],
        closing=[_("A separate notice asks you to explain the moves singled out here.")] if singled_out else [],
        annexes=[annex] if total else [],
        link=reverse("monthly-reports-detail", args=[report.pk]) if report.pk else "",
    )


def _replaces(report: MonthlyReport, notice_kind: str) -> str:
    earlier = Notice.objects.only("number").get(key=notice_key(notice_kind, report, report.version - 1))
    reason = report.correction or _("More moves were booked in the month after it was made.")
    return _("This version replaces notice %(number)s. %(reason)s") % {"number": earlier.number, "reason": reason}
