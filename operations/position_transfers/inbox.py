from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.members.roles import Role
from core import formatting
from core.duties import Duty
from core.staff.pages import admin_url
from core.waiting import Waiting
from operations.position_transfers.models import PositionTransfer
from operations.position_transfers.resources import transfers_within

State = PositionTransfer.State
_AWAITED = _("Position transfer %(number)s is waiting to be booked")
_FOR_MEMBERS = {
    Role.SIGN: {
        State.DRAFT: _("Finish and file position transfer %(number)s"),
        State.RETURNED: _("Give the chamber what it asks for in position transfer %(number)s"),
        State.ACCEPTED: _AWAITED,
        State.FAILED: _AWAITED,
    },
    Role.REPRESENT: {State.TO_SIGN: _("Sign position transfer %(number)s")},
}
_FOR_STAFF = {
    State.FILED: _("Verify position transfer %(number)s"),
    State.ACCEPTED: _AWAITED,
    State.FAILED: _("Position transfer %(number)s could not be booked"),
}


def _summary(transfer: PositionTransfer) -> str:
    summary = f"{transfer.get_cause_display()} · {transfer.holder_name}"
    if transfer.state == State.ACCEPTED and transfer.book_on:
        return f"{summary} · {_('Booking day')}: {formatting.day(transfer.book_on)}"
    return summary


def for_member(seat: Seat) -> Iterator[Waiting]:
    for role, titles in _FOR_MEMBERS.items():
        if not seat.can(role):
            continue
        for transfer in transfers_within(seat, role).filter(state__in=list(titles)).order_by("pk"):
            title = titles[State(transfer.state)] % {"number": transfer.number}
            url = reverse("position-transfers-detail", args=[transfer.pk])
            yield Waiting(title, url, transfer.remark or _summary(transfer), transfer.deadline)


def for_staff(duties: set[str]) -> Iterator[Waiting]:
    if Duty.OPERATIONS not in duties:
        return
    for transfer in PositionTransfer.objects.filter(state__in=list(_FOR_STAFF)).select_related("member").order_by("pk"):
        title = _FOR_STAFF[State(transfer.state)] % {"number": transfer.number}
        detail = transfer.failure or f"{transfer.member.code} · {_summary(transfer)}"
        yield Waiting(title, admin_url(transfer), detail, transfer.deadline, urgent=transfer.state == State.FAILED)


MEMBER_INBOX = [for_member]
STAFF_INBOX = [for_staff]
