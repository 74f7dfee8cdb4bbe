from collections.abc import Callable, Iterator

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.access import Seat
from core.staff.pages import admin_url
from core.waiting import Waiting
from portal.uploads.access import member_loads, staff_loads
from portal.uploads.models import Upload
from portal.uploads.resources import Uploads

MOST_LISTED = 10


def _unconfirmed(uploads: QuerySet[Upload], url: Callable[[Upload], str]) -> Iterator[Waiting]:
    waiting = uploads.filter(state__in=Upload.WAITING).select_related("document", "user")
    for upload in waiting.order_by("-pk")[:MOST_LISTED]:
        title = _("Confirm or discard upload %(number)s") % {"number": upload.number}
        yield Waiting(title, url(upload), f"{upload.load.label} · {upload.document} · {upload.user}")


def own_unconfirmed(seat: Seat) -> Iterator[Waiting]:
    kinds = [load.kind for load in member_loads(seat)]
    return _unconfirmed(Upload.objects.filter(member=seat.member, user=seat.user, kind__in=kinds), Uploads().url)


def staff_unconfirmed(duties: set[str]) -> Iterator[Waiting]:
    kinds = [load.kind for load in staff_loads(duties)]
    return _unconfirmed(Upload.objects.filter(member=None, kind__in=kinds), admin_url)


MEMBER_INBOX = [own_unconfirmed]
STAFF_INBOX = [staff_unconfirmed]
