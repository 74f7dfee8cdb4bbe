from collections.abc import Iterator
from datetime import timedelta

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import Seat
from accounts.tokens.models import ApiToken
from accounts.tokens.services import live_tokens
from core import clock
from core.duties import Duty
from core.waiting import Waiting

WARNING = timedelta(days=14)


def _expiring(tokens: QuerySet[ApiToken], page: str) -> Iterator[Waiting]:
    for token in tokens.filter(expires_at__lte=clock.now() + WARNING).order_by("expires_at")[:10]:
        title = _("The token “%(name)s” is about to expire") % {"name": token.name}
        advice = _("Issue another if it is still needed, and then revoke this one.")
        yield Waiting(title, reverse(page, args=[token.pk]), advice, token.expires_at)


def own_expiring(seat: Seat) -> Iterator[Waiting]:
    own = live_tokens().filter(membership__user=seat.user, membership__member=seat.member, parent=None)
    return _expiring(own, "tokens-detail")


def outsiders_expiring(duties: set[str]) -> Iterator[Waiting]:
    if Duty.OPERATIONS in duties:
        yield from _expiring(live_tokens().filter(membership=None), "admin:accounts_apitoken_change")


MEMBER_INBOX = [own_expiring]
STAFF_INBOX = [outsiders_expiring]
