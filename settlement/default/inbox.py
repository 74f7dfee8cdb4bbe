from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import Seat
from accounts.segments.models import Session
from core.duties import Duty
from core.staff.pages import admin_url
from core.waiting import Waiting
from settlement.default.models import MemberDefault
from settlement.default.resources import CloseOuts


def closed_out_today(seat: Seat) -> Iterator[Waiting]:
    today = Session.objects.filter(closed_at=None).values("business_date")
    if count := CloseOuts().queryset(seat).filter(close_out__business_date__in=today).count():
        title = _("A close-out changed your own-account positions today")
        yield Waiting(title, reverse("close-outs-list"), urgent=True, count=count)


def declared(duties: set[str]) -> Iterator[Waiting]:
    live = MemberDefault.objects.filter(state=MemberDefault.State.DECLARED).select_related("member")
    for default in live.order_by("pk") if Duty.RISK in duties else ():
        title = _("%(member)s is in default") % {"member": default.member}
        yield Waiting(title, admin_url(default), _("Close out its positions, then end the default."), urgent=True)


MEMBER_INBOX = [closed_out_today]
STAFF_INBOX = [declared]
