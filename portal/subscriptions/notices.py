"""The email of a scheduled report. It is personal mail, so nothing is filed in the member's documents."""

from typing import Any

from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from accounts.access import Seat
from core.errors import NotAllowed
from core.outbox.letters import MOST_ROWS, Addressee, Annex, AnnexSource, Letter
from core.outbox.models import Notice
from core.outbox.queue import queue_notice
from portal.subscriptions.models import FileFormat, Mailing, Subscription
from portal.subscriptions.reports import Report, entitled_seat

KIND = "scheduled_report"


def queue_report(mailing: Mailing, report: Report, total: int) -> Notice:
    subscription = mailing.subscription
    formats = [subscription.file_format]
    if subscription.file_format == FileFormat.PDF and total > MOST_ROWS:
        formats.append(FileFormat.XLSX)

    def write() -> Letter:
        annexes = [
            Annex(f"{report.filename}.{each}", KIND, {"mailing": mailing.pk, "as_pdf": each == FileFormat.PDF})
            for each in formats
        ]
        nothing = [] if total else [_("There is nothing to report for this period.")]
        return Letter(
            f"{report.resource.title} · {subscription.member.code} · {report.period}",
            [_("Here is the report that you subscribed to."), *nothing],
            facts=[(_("Member"), str(subscription.member)), (_("Period"), report.period)],
            closing=[_("You can change or cancel this subscription in the portal, and download the report again.")],
            annexes=annexes,
            link=reverse("subscriptions-detail", args=[subscription.pk]),
        )

    to = Addressee(subscription.user.name, [subscription.user.email], language=subscription.language)
    key = f"{KIND}:{subscription.pk}:{mailing.last_day}"
    return queue_notice(key, to, write, about=subscription, formal=False)


def _seat_for(mailing: Mailing) -> Seat | None:
    seat = entitled_seat(mailing.subscription)
    return seat if seat and set(mailing.segments) <= set(seat.segments()) else None


def still_entitled(notice: Notice) -> bool:
    if notice.kind != KIND:
        return True
    mailing = Mailing.objects.filter(notice=notice, subscription__state=Subscription.State.ACTIVE).first()
    return bool(mailing and _seat_for(mailing))


def build(mailing: int, as_pdf: bool) -> Any:
    due = Mailing.objects.get(pk=mailing)
    seat = _seat_for(due)
    if seat is None:
        raise NotAllowed("report_not_offered", _("Your roles do not give you this report."))
    report = Report.of(due, seat)
    return report.pdf(get_language()) if as_pdf else (report.resource.columns, report.rows())


ANNEXES = [AnnexSource(KIND, build)]
NOTICE_GUARDS = [still_entitled]
