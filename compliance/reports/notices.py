from functools import partial
from typing import Any

from django.db.models import Count, Max, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.members.addressees import to_legal_representative, to_officers
from compliance.moves import filenames, outsiders, table
from compliance.moves.outsiders import Reader
from compliance.reports.figures import Figures
from compliance.reports.letters import LETTERS, notice_key
from compliance.reports.models import MonthlyReport
from core import formatting
from core.outbox.letters import Annex, AnnexSource, Letter
from core.outbox.queue import queue_notice
from operations.journal.models import EntryKind, Move


def send_reports(report: MonthlyReport, figures: Figures) -> None:
    to = to_officers(report.member, report.segments)
    for kind, write in LETTERS.items():
        key = notice_key(kind, report, report.version)
        queue_notice(key, to, partial(write, report, figures), about=report, segment=report.segments)


def _daily_to_own(report: MonthlyReport) -> QuerySet[Move]:
    return report.moves().filter(kind=EntryKind.ALLOCATION, needs_explanation=True)


def tell_of_daily_to_own(report: MonthlyReport, *, again: bool = False) -> None:
    """[1.4.2.2 item 9] A reader whose moves are the same as in an earlier version is told only if `again`."""
    amv = outsiders.the_amv()
    representative = Reader("member", to_legal_representative(report.member, report.segments))
    for reader in [representative, *outsiders.venues_of(_daily_to_own(report)), *amv]:
        tell(reader, report, again=again)
    MonthlyReport.objects.filter(pk=report.pk).update(owes_amv=not amv)


def tell(reader: Reader, report: MonthlyReport, *, again: bool = False) -> None:
    moves = _daily_to_own(report)
    share = reader.share(moves).aggregate(count=Count("pk"), last=Max("pk"))

    def write() -> Letter:
        names = {"member": report.member.name, "month": formatting.month(report.month)}
        text = _(
            "In %(month)s, %(member)s allocated the trades listed in this notice from its daily account to its own "
            "account."
        )
        paragraphs = [text % names]
        if report.version > 1:
            paragraphs.append(_("This notice replaces any earlier one for the same member and month."))
        filename = f"{filenames.DAILY_TO_OWN}-{report.member.code}-{report.period}-v{report.version}.xlsx"
        return Letter(
            _("Allocations from the daily to an own account: %(member)s, %(month)s") % names,
            paragraphs,
            article="1.4.2.2",
            facts=[(_("Member"), str(report.member)), (_("Moves"), formatting.number(share["count"]))],
            tables=[reader.table(moves, share["count"])],
            annexes=[Annex(filename, "daily_to_own", {"report": report.pk, "venue": reader.venue})],
            link=reverse("monthly-reports-detail", args=[report.pk]) if reader.to.member else "",
        )

    key = f"daily_to_own:{report.member_id}:{report.period}:{reader.name}:{share['last']}"
    key = f"{key}:v{report.version}" if again else key
    queue_notice(key, reader.to, write, about=report, segment=report.segments)


def _monthly_moves(report: int, kind: str) -> Any:
    return table.annex_table(table.FULL, MonthlyReport.objects.get(pk=report).moves().filter(kind=kind))


def _daily_to_own_moves(report: int, venue: int | None) -> Any:
    return outsiders.annex_for(_daily_to_own(MonthlyReport.objects.get(pk=report)), venue)


ANNEXES = [AnnexSource("monthly_moves", _monthly_moves), AnnexSource("daily_to_own", _daily_to_own_moves)]
