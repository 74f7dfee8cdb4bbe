from collections.abc import Iterator

from django.utils.translation import gettext as _

from core import formatting
from core.duties import Duty
from core.staff.pages import admin_url
from core.waiting import Waiting
from portal.timetable.models import Setback


def held_up(duties: set[str]) -> Iterator[Waiting]:
    if Duty.OPERATIONS not in duties:
        return
    for setback in Setback.objects.filter(resolved_at=None).select_related("timetable").order_by("pk"):
        title = _("The timetable of %(segment)s is held up") % {"segment": setback.timetable}
        detail = f"{formatting.day(setback.business_date)} · {setback}: {setback.cause}"
        yield Waiting(title, admin_url(setback.timetable), detail, setback.since, urgent=True)


STAFF_INBOX = [held_up]
