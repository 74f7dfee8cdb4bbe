from collections.abc import Iterator
from datetime import datetime

from django.db.models import Count, Max, Q
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import Seat
from accounts.approvals.guarded import guarded_actions
from accounts.approvals.models import Approval
from accounts.segments.models import Window
from core.waiting import Waiting


def to_approve(seat: Seat) -> Iterator[Waiting]:
    """One item for each action and segment, however many requests a file has made."""
    pending = Approval.objects.filter(member=seat.member, state=Approval.State.PENDING)
    groups = pending.filter(~Q(requested_by=seat.user)).values("action", "segment")
    for group in groups.annotate(count=Count("pk"), last=Max("pk")).order_by("last"):
        guarded = guarded_actions()[group["action"]]
        if not seat.can(guarded.role, group["segment"]):
            continue
        title = _("Approve or refuse: %(action)s") % {"action": guarded.label}
        deadline = _closes_at(group["segment"], guarded.window) if guarded.window else None
        if group["count"] > 1:
            yield Waiting(title, reverse("approvals-list") + "?state=pending", deadline=deadline, count=group["count"])
            continue
        approval = pending.get(pk=group["last"])
        if all(seat.can(guarded.role, segment) for segment in approval.segment_codes):
            yield Waiting(title, reverse("approvals-detail", args=[approval.pk]), approval.summary, deadline)


def _closes_at(segment: str, window: str) -> datetime | None:
    windows = Window.objects.filter(session__segment=segment, session__closed_at=None, name=window)
    return windows.values_list("closes_at", flat=True).first()


def for_staff_to_approve(duties: set[str]) -> Iterator[Waiting]:
    pending = Approval.objects.filter(member=None, state=Approval.State.PENDING)
    for group in pending.values("action").annotate(count=Count("pk"), last=Max("pk")).order_by("last"):
        guarded = guarded_actions()[group["action"]]
        if guarded.duty not in duties:
            continue
        title = _("Needs a second person: %(action)s") % {"action": guarded.label}
        if group["count"] > 1:
            url = reverse("admin:accounts_approval_changelist") + "?state__exact=pending&whose=chamber"
            yield Waiting(title, url, count=group["count"])
        else:
            approval = pending.get(pk=group["last"])
            yield Waiting(title, reverse("admin:accounts_approval_change", args=[approval.pk]), approval.summary)


MEMBER_INBOX = [to_approve]
STAFF_INBOX = [for_staff_to_approve]
