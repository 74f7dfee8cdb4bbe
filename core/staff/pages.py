"""What any page of the admin needs."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import Model
from django.http import HttpRequest, HttpResponseBase
from django.template.response import TemplateResponse
from django.urls import reverse

from core.actors import Actor
from core.duties import duties_of
from core.web.actions import Action, Desk


def duties(request: HttpRequest) -> set[str]:
    if not hasattr(request, "_duties"):
        is_staff = request.user.is_authenticated and request.user.is_staff
        request._duties = duties_of(Actor.staff(request.user)) if is_staff else set()  # type: ignore[attr-defined]
    return request._duties  # type: ignore[attr-defined]


def staff_desk(request: HttpRequest) -> Desk:
    return Desk(request, Actor.staff(request.user), lambda duty, _subject: duty in duties(request))


def staff_page(request: HttpRequest, template: str, **context: Any) -> TemplateResponse:
    frame = {**admin.site.each_context(request), "layout": "admin/page.html"}
    return TemplateResponse(request, template, frame | context)


def admin_url(record: Model) -> str:
    return reverse(f"admin:{record._meta.app_label}_{record._meta.model_name}_change", args=[record.pk])


def action_page(
    request: HttpRequest, action: Action, back: str, then: Callable[[Any], str] | None = None
) -> HttpResponseBase:
    """A whole page for an action that has no subject yet."""
    desk = staff_desk(request)
    if not desk.may(action, None):
        raise PermissionDenied
    if request.method == "POST":
        outcome = desk.submit(action, None, then or (lambda _result: back))
        if isinstance(outcome, HttpResponseBase):
            return outcome
    else:
        outcome = desk.form(action, None)
    return staff_page(request, "pages/action.html", title=action.label, action=action, form=outcome, back=back)
