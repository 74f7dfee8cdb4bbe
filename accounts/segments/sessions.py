"""Reading the state of the day. `portal/day` is what moves it."""

from datetime import date

from django.db.models import Max
from django.utils.translation import gettext as _

from accounts.segments.models import SegmentCode, Session, Window, WindowName
from core import clock
from core.errors import RuleError


def latest_session(segment: str) -> Session | None:
    return Session.objects.filter(segment=segment).order_by("business_date").last()


def open_session(segment: str) -> Session | None:
    return Session.objects.filter(segment=segment, closed_at=None).first()


def previous_session(session: Session) -> Session | None:
    earlier = Session.objects.filter(segment=session.segment_id, business_date__lt=session.business_date)
    return earlier.order_by("business_date").last()


def business_date(segment: str | None = None) -> date:
    """That of the latest session, of one segment or of any. Before the first, today."""
    sessions = Session.objects.filter(segment=segment) if segment else Session.objects.all()
    return sessions.aggregate(latest=Max("business_date"))["latest"] or clock.today()


def open_window(segment: str, name: str) -> Window | None:
    windows = Window.objects.filter(session__segment=segment, session__closed_at=None, name=name)
    return windows.filter(state=Window.State.OPEN).select_related("session").first()


def require_window(segment: str, name: str, *, article: str) -> Session:
    window = open_window(segment, name)
    if window is None:
        message = _("The “%(window)s” window of %(segment)s is closed. Do this when it next opens.")
        labels = {"window": WindowName(name).label, "segment": SegmentCode(segment).label}
        raise RuleError("window_closed", message % labels, article=article)
    return window.session


def require_open_session(segment: str) -> Session:
    session = open_session(segment)
    if session is None:
        message = _("%(segment)s has no open session. Open the day first.")
        raise RuleError("no_open_session", message % {"segment": SegmentCode(segment).label})
    return session
