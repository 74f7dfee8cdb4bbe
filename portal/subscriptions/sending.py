"""Queues each period's email once the period's last session has closed."""

import logging
from datetime import date

from django.utils.translation import gettext_lazy as _

from accounts.segments.models import SegmentCode
from core.actors import SYSTEM
from core.audit import log
from core.calendar.days import DAY
from core.transactions import writing
from portal.subscriptions import notices
from portal.subscriptions.models import Frequency, Mailing, Subscription
from portal.subscriptions.periods import Closes
from portal.subscriptions.reports import Report, entitled_seat, segments_in

logger = logging.getLogger(__name__)


def send_due() -> None:
    closes = Closes()
    active = Subscription.objects.filter(state=Subscription.State.ACTIVE).select_related("user", "member")
    for subscription in active.order_by("pk"):
        try:
            while _send_next(subscription, closes):
                pass
        except Exception:  # One report that cannot be made must not hold up the others.
            logger.exception("Subscription %s could not be sent", subscription.pk)


def _send_next(subscription: Subscription, closes: Closes) -> bool:
    start = subscription.next_start
    end = closes.period_end(subscription.frequency, start)
    # Costs no query, and is all that most subscriptions need on most ticks.
    if not any(closes.are_past(end, [segment]) for segment in SegmentCode.values):
        return False
    seat = entitled_seat(subscription)
    first_day = end if subscription.frequency == Frequency.DAILY else start
    mailing = Mailing(subscription=subscription, first_day=first_day, last_day=end)
    report = Report.of(mailing, seat) if seat else None
    mailing.segments = segments_in(report.resource, report.seat) if report else []
    admitted = set(subscription.member.segments.values_list("code", flat=True))
    if not closes.are_past(end, admitted.intersection(mailing.segments) or SegmentCode.values):
        return False
    total = report.records.count() if report else 0
    with writing():
        if not _move_on(subscription, start, end + DAY):
            return False
        mailing.save()
        if report:
            mailing.notice = notices.queue_report(mailing, report, total)
            mailing.save(update_fields=["notice"])
        step, summary = ("queued", _("Report queued")) if report else ("skipped", _("Report not sent: no access"))
        log.record(SYSTEM, f"subscription.{step}", summary, subscription, note=str(mailing))
    return True


def _move_on(subscription: Subscription, start: date, next_start: date) -> bool:
    """False if another worker has taken this period, or the person has cancelled."""
    unsent = Subscription.objects.filter(pk=subscription.pk, next_start=start, state=Subscription.State.ACTIVE)
    moved = unsent.update(next_start=next_start)
    subscription.refresh_from_db()
    return bool(moved)
