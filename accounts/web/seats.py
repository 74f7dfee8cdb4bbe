"""Which member a signed-in person is working for."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from accounts.access import Seat, members_of, seat_of
from accounts.members.models import Member
from core.web.actions import Desk

SESSION_KEY = "member"


def workplaces(request: Any) -> list[Member]:
    if not hasattr(request, "_workplaces"):
        request._workplaces = list(members_of(request.user)) if request.user.is_authenticated else []
    return request._workplaces


def current_seat(request: Any) -> Seat | None:
    if not hasattr(request, "_seat"):
        members = workplaces(request)
        chosen = [member for member in members if member.code == request.session.get(SESSION_KEY)]
        request._seat = seat_of(request.user, (chosen or members)[0]) if members else None
    return request._seat


def member_page(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """For every page of the portal. The view gets the seat after the request."""

    @login_required
    @wraps(view)
    def with_seat(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        seat = current_seat(request)
        if seat is None:
            if request.user.is_staff and request.path == "/":
                return redirect("admin:index")
            raise PermissionDenied(_("You have no role at any member. Ask your member's administrator."))
        if request.POST.get("working_for", seat.member.code) != seat.member.code:
            raise PermissionDenied(_("You changed member in another tab. Go back and reload the page."))
        response = view(request, seat, *args, **kwargs)
        response.headers.setdefault("Cache-Control", "private, no-store")
        return response

    return with_seat


def member_desk(request: HttpRequest, seat: Seat) -> Desk:
    def holds(role: str, subject: Any) -> bool:
        return seat.can(role, getattr(subject, "segment_id", None))

    return Desk(request, seat.actor, holds, seat)
