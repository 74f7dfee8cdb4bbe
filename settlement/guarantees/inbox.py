from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import Seat
from core.duties import Duty
from core.waiting import Waiting
from settlement.guarantees.models import Guarantee


def own_shortfalls(seat: Seat) -> Iterator[Waiting]:
    if count := seat.by_account(Guarantee.objects.filter(state=Guarantee.State.SHORT)).count():
        detail = _("By the chamber's indication, these accounts have less posted than they require.")
        yield Waiting(
            _("Accounts short of guarantees"), reverse("guarantees-list") + "?state=short", detail, count=count
        )


def all_shortfalls(duties: set[str]) -> Iterator[Waiting]:
    if Duty.RISK in duties and (count := Guarantee.objects.filter(state=Guarantee.State.SHORT).count()):
        url = reverse("admin:settlement_guarantee_changelist") + "?state__exact=short"
        yield Waiting(_("Accounts short of guarantees"), url, count=count)


MEMBER_INBOX = [own_shortfalls]
STAFF_INBOX = [all_shortfalls]
