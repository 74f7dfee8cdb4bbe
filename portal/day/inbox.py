from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.segments.models import Session, Window
from core.duties import Duty
from core.staff.pages import admin_url
from core.waiting import Waiting
from core.web.shown import Panel, shown


def the_day(duties: set[str]) -> Iterator[Waiting]:
    if Duty.OPERATIONS not in duties:
        return
    if session := Session.objects.filter(closed_at=None).order_by("business_date").first():
        detail = _("Load the closing prices first.")
        yield Waiting(_("Close the day"), reverse("admin:accounts_session_close"), detail, session.business_date)
    else:
        yield Waiting(_("Open the day"), reverse("admin:accounts_session_open"))


def windows() -> Panel:
    name, segment, *others = shown(Window, "name", "session.segment", "session.business_date", "state", "closes_at")
    rows = Window.objects.filter(session__closed_at=None).select_related("session").order_by("pk")
    return Panel(_("Today's windows"), [segment, name.but(link=admin_url), *others], rows, _("No session is open."))


STAFF_INBOX = [the_day]
STAFF_PANELS = [windows]
