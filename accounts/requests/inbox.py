from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import Seat
from accounts.members.roles import Role
from accounts.requests.models import AccountRequest
from core.duties import Duty
from core.waiting import Waiting


def returned(seat: Seat) -> Iterator[Waiting]:
    requests = seat.own(AccountRequest.objects.filter(state=AccountRequest.State.RETURNED))
    for request in requests.filter(segment__in=seat.segments(Role.ADMINISTER)):
        title = _("Change account request %(number)s") % {"number": request.number}
        yield Waiting(title, reverse("account-requests-detail", args=[request.pk]), request.remark)


def to_decide(duties: set[str]) -> Iterator[Waiting]:
    if Duty.OPERATIONS in duties and (count := AccountRequest.objects.filter(state="filed").count()):
        url = reverse("admin:accounts_accountrequest_changelist") + "?state__exact=filed"
        yield Waiting(_("Account requests to decide"), url, count=count)


MEMBER_INBOX = [returned]
STAFF_INBOX = [to_decide]
