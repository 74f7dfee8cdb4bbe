from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import Seat
from accounts.segments.models import SegmentCode
from core.duties import Duty
from core.waiting import Waiting
from operations.annulments import fx
from operations.annulments.models import AnnulmentCase
from operations.annulments.resources import cases_of

State = AnnulmentCase.State


def to_confirm(seat: Seat) -> Iterator[Waiting]:
    if not seat.can(fx.ROLE, SegmentCode.FX):
        return
    for case in cases_of(seat).filter(state=State.CONFIRMING).select_related("trade__buyer", "trade__seller"):
        if case.awaits(seat.member.code):
            yield Waiting(
                _("Confirm the annulment of trade %(trade)s") % {"trade": case.reference},
                reverse("annulments-detail", args=[case.pk]),
                _("If its obligations are published first, the trade stands."),
                case.deadline,
            )


def to_assess(duties: set[str]) -> Iterator[Waiting]:
    titles = {
        State.ASSESSING: _("FX annulments and corrections to assess"),
        State.QUERYING: _("Annulments waiting for Deceval's answer"),
    }
    for state, title in titles.items() if Duty.OPERATIONS in duties else ():
        if deadlines := list(AnnulmentCase.objects.filter(state=state).values_list("deadline", flat=True)):
            url = reverse("admin:operations_annulmentcase_changelist") + f"?state__exact={state}"
            yield Waiting(title, url, deadline=min(filter(None, deadlines)), count=len(deadlines))


MEMBER_INBOX = [to_confirm]
STAFF_INBOX = [to_assess]
