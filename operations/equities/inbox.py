from collections.abc import Iterator
from typing import Any

from django.db.models import Count, Exists, Min, OuterRef, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import Seat
from accounts.segments.models import SegmentCode, WindowName
from accounts.segments.sessions import open_window
from core.duties import Duty
from core.waiting import Waiting
from operations.equities.legs import past_due
from operations.equities.models import EarlySettlement, Instruction, Leg, Loan
from operations.journal.models import Part
from operations.trades.parameters import DECEVAL_LINK_IS_UP


def _list(model: str, query: str = "") -> str:
    return reverse(f"admin:operations_{model}_changelist") + query


def _dated(title: str, url: str, rows: QuerySet[Any], date_field: str) -> Iterator[Waiting]:
    found = rows.aggregate(count=Count("pk"), first=Min(date_field))
    if found["count"]:
        yield Waiting(title, url, deadline=found["first"], count=found["count"])


def own_overdue(seat: Seat) -> Iterator[Waiting]:
    held = seat.by_account(Part.objects.filter(trade=OuterRef("trade")))
    url = reverse("deliveries-list") + "?status=overdue"
    yield from _dated(_("Overdue deliveries at Deceval"), url, Leg.objects.filter(past_due(), Exists(held)), "due_date")


def for_operations(duties: set[str]) -> Iterator[Waiting]:
    if Duty.OPERATIONS not in duties:
        return
    if not DECEVAL_LINK_IS_UP.get():
        detail = _("Repos and securities loans are being rejected.")
        yield Waiting(_("The link to Deceval is down"), _list("instruction"), detail, urgent=True)
    filed = EarlySettlement.objects.filter(state=EarlySettlement.State.FILED)
    url = _list("earlysettlement", "?state__exact=filed")
    yield from _dated(_("Early settlement requests to decide"), url, filed, "settle_on")
    if count := Instruction.objects.filter(state=Instruction.State.QUEUED).count():
        url = _list("instruction", "?state__exact=queued")
        yield Waiting(_("Instructions that Deceval has not acknowledged"), url, count=count)


def overdue(duties: set[str]) -> Iterator[Waiting]:
    if duties & {Duty.OPERATIONS, Duty.RISK}:
        url = _list("leg", "?status=overdue")
        yield from _dated(_("Overdue deliveries at Deceval"), url, Leg.objects.filter(past_due()), "due_date")


def loans_to_check(duties: set[str]) -> Iterator[Waiting]:
    if Duty.RISK in duties and (count := Loan.objects.filter(state=Loan.State.GUARANTEES).count()):
        window = open_window(SegmentCode.EQUITIES, WindowName.ACCEPTANCE)
        yield Waiting(
            _("Securities loans waiting for the guarantee check"),
            _list("loan", "?state__exact=guarantees"),
            _("Those still waiting when acceptance closes are rejected."),
            (window.closes_at or window.session.business_date) if window else None,
            count=count,
        )


MEMBER_INBOX = [own_overdue]
STAFF_INBOX = [for_operations, overdue, loans_to_check]
