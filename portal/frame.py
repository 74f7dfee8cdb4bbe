"""What surrounds every page: the menu, who is working for whom, and the state of the day."""

from datetime import date
from functools import cache
from typing import Any

from django.conf import settings
from django.db.models import OuterRef, Subquery
from django.http import HttpRequest
from django.urls import reverse

from accounts.access import Seat
from accounts.members.roles import Role
from accounts.segments.models import SegmentCode, Session, Window, WindowName
from accounts.web.resources import resources
from accounts.web.seats import current_seat, workplaces
from core.features import collect
from core.web.menus import Section, section_near


def page_frame(request: HttpRequest) -> dict[str, Any]:
    context: dict[str, Any] = {"chamber": settings.CHAMBER_NAME, "demo": settings.DEMO, "layout": "base.html"}
    if not hasattr(request, "user") or not request.user.is_authenticated:
        return context
    if request.path.startswith("/admin/"):
        return context | {"days": cache(lambda: day_states(SegmentCode.values))}
    seat = current_seat(request)
    if seat is None:
        return context
    return context | {
        "seat": seat,
        "workplaces": workplaces(request),
        "menu": cache(lambda: _menu(seat, request.path)),
        "days": cache(lambda: day_states(seat.segments())),
    }


def _menu(seat: Seat, path: str) -> list[Any]:
    items = [
        (*resource.menu, resource.title, resource.list_url)
        for resource in resources()
        if resource.menu and resource.is_for(seat)
    ]
    items += [
        (item.section, item.order, item.label, reverse(item.url_name))
        for item in collect("urls", "MENU")
        if seat.can(item.needs or Role.READ, item.segment or None)
    ]
    here = next((each for each in resources() if path.startswith(f"/{each.name}/")), None)
    return Section.arrange(items, path, section_near(here, resources()))


def open_days() -> set[date]:
    return set(Session.objects.filter(closed_at=None).values_list("business_date", flat=True))


def day_states(segments: list[str]) -> list[dict[str, Any]]:
    """Per segment: its business date, and the open window that people work against."""
    latest = Session.objects.filter(segment=OuterRef("segment")).order_by("-business_date").values("pk")[:1]
    sessions = Session.objects.filter(segment__in=segments, pk=Subquery(latest)).prefetch_related("windows")
    states = []
    for session in sorted(sessions, key=lambda session: segments.index(session.segment_id)):
        windows = [window for window in session.windows.all() if window.state == Window.State.OPEN]
        windows.sort(key=lambda window: (window.name != WindowName.MANAGEMENT, window.pk))
        label = SegmentCode(session.segment_id).label
        states.append({"segment": label, "session": session, "window": next(iter(windows), None)})
    return states
