"""Members hear before the sweep that trades are still in their daily account. [1.4.2.2]"""

from datetime import datetime, timedelta

from django.db.models import Count, Q, QuerySet

from accounts.members.models import Member
from accounts.registry.models import Account, AccountType
from accounts.segments.models import SegmentCode, Window, WindowName
from core import clock
from core.outbox.models import Notice
from operations.instruments.models import InstrumentKind
from operations.journal.models import Part
from portal.timetable import notices
from portal.timetable.parameters import WARNING_MINUTES


def warn_before_sweeps() -> None:
    """Once for each member and closing time, so again after an extension."""
    now = clock.now()
    closing = Window.objects.filter(
        name__in=[WindowName.MANAGEMENT, WindowName.COMPLEMENTATION],
        state=Window.State.OPEN,
        closes_at__gt=now,
        closes_at__lte=now + timedelta(minutes=WARNING_MINUTES.get()),
    )
    for window in closing.select_related("session"):
        if window.closes_at:
            _warn(window, window.closes_at)


def _warn(window: Window, closes_at: datetime) -> None:
    daily = Account.objects.filter(segment=window.session.segment_id, type=AccountType.DAILY)
    keys = {
        account: notices.warning_key(window, closes_at, member) for account, member in daily.values_list("pk", "member")
    }
    warned = set(Notice.objects.filter(key__in=keys.values()).values_list("key", flat=True))
    parts = _to_be_swept(window).filter(account__in=[account for account, key in keys.items() if key not in warned])
    counts = dict(parts.values_list("member").annotate(Count("pk")).order_by())
    for member in Member.objects.filter(pk__in=counts).order_by("code"):
        notices.warn_of_sweep(window, closes_at, member, counts[member.pk])


def _to_be_swept(window: Window) -> QuerySet[Part]:
    """Cash equities wait for complementation on their settlement date, and the rest go with management."""
    if window.session.segment_id != SegmentCode.EQUITIES:
        return Part.objects.all()
    cash = Q(instrument__kind=InstrumentKind.CASH)
    if window.name == WindowName.MANAGEMENT:
        return Part.objects.exclude(cash)
    return Part.objects.filter(cash, trade__settlement_date__lte=window.session.business_date)
