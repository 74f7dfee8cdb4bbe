from collections.abc import Iterator
from datetime import time

from django.core.cache import cache
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.segments.models import Segment, SegmentCode, Session, Window
from core import clock
from core.duties import Duty
from core.staff.pages import admin_url
from core.waiting import Waiting
from core.web.shown import Panel, shown
from operations.instruments.services import prices_on
from operations.journal.routine import missing_prices
from portal.timetable.models import Timetable
from portal.timetable.services import timed_segments


def the_day(duties: set[str]) -> Iterator[Waiting]:
    """Only for the segments that staff move by hand."""
    if Duty.OPERATIONS not in duties:
        return
    by_hand = Segment.objects.exclude(code__in=timed_segments())
    if session := Session.objects.filter(closed_at=None, segment__in=by_hand).order_by("business_date").first():
        midnight = clock.at(session.business_date, time.max)
        yield Waiting(_("Close the day"), reverse("admin:accounts_session_close"), deadline=midnight)
    elif by_hand.exists():
        yield Waiting(_("Open the day"), reverse("admin:accounts_session_open"))


def prices_to_load(duties: set[str]) -> Iterator[Waiting]:
    if Duty.OPERATIONS not in duties:
        return
    closing_hours = dict(Timetable.objects.filter(is_on=True).values_list("segment", "day_closes"))
    for session in Session.objects.filter(closed_at=None).order_by("pk"):
        if codes := _missing_prices(session):
            day, hour = session.business_date, closing_hours.get(session.segment_id)
            yield Waiting(
                _("Load the closing prices of %(segment)s") % {"segment": SegmentCode(session.segment_id).label},
                reverse("admin:upload", args=["prices"]),
                _("The day cannot close without: %(codes)s")
                % {"codes": ", ".join(codes[:12]) + "…" * (len(codes) > 12)},
                clock.at(day, hour) if hour else day,
                count=len(codes),
            )


def _missing_prices(session: Session) -> list[str]:
    """It reads all the day's entries, so a list is kept for a minute, or until a price comes in."""
    key = f"missing-prices:{session.pk}:{len(prices_on(session.business_date))}"
    codes = cache.get(key)
    if not codes and (codes := missing_prices(session)):
        cache.set(key, codes, 60)
    return list(codes)


def windows() -> Panel:
    paths = ("name", "session.segment", "state", "session.business_date", "opens_at", "closes_at")
    name, segment, *others = shown(Window, *paths)
    rows = Window.objects.filter(session__closed_at=None).select_related("session").order_by("pk")
    return Panel(_("Today's windows"), [segment, name.but(link=admin_url), *others], rows, _("No session is open."))


STAFF_INBOX = [the_day, prices_to_load]
STAFF_PANELS = [windows]
