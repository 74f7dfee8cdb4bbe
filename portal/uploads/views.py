"""The upload pages, each once for the portal and once for the admin."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import Seat
from accounts.web.seats import member_desk, member_page
from core.actors import Actor
from core.documents.store import hand_out
from core.errors import NotAllowed
from core.loading import Load, loads
from core.staff.pages import admin_url, staff_desk, staff_page
from core.web.actions import Desk
from portal.uploads import display
from portal.uploads.access import require_uploader
from portal.uploads.actions import SEND, STEPS
from portal.uploads.models import Upload
from portal.uploads.resources import Uploads


def _offered(actor: Actor, kind: str) -> Load:
    load = loads().get(kind)
    if load is None or not (load.role if actor.member_code else load.duty):
        raise Http404
    try:
        require_uploader(actor, load)
    except NotAllowed as refusal:
        raise PermissionDenied(refusal.message) from None
    return load


def _send(desk: Desk, kind: str, then: Callable[[Upload], str]) -> HttpResponseBase | dict[str, Any]:
    """The response that follows a file, or else what the page shows."""
    load = _offered(desk.actor, kind)
    form = desk.submit(SEND, load, then) if desk.request.method == "POST" else desk.form(SEND, load)
    if isinstance(form, HttpResponseBase):
        return form
    return {
        "title": _("Upload a file: %(content)s") % {"content": load.label},
        "kind": _("Uploads"),
        "load": load,
        "form": form,
        "limits": display.limits_stated(),
        "panel": display.columns_panel(load),
    }


def _step(desk: Desk, upload: Upload, page: str) -> HttpResponseBase:
    outcome = desk.submit(desk.chosen(STEPS, desk.request.POST.get("action")), upload, lambda _upload: page)
    if isinstance(outcome, HttpResponseBase):
        return outcome
    for errors in outcome.errors.values():
        messages.error(desk.request, " ".join(map(str, errors)))
    return redirect(page)


@member_page
def send(request: HttpRequest, seat: Seat, kind: str) -> HttpResponseBase:
    page = _send(member_desk(request, seat), kind, Uploads().url)
    if isinstance(page, HttpResponseBase):
        return page
    return render(request, "uploads/send.html", page | {"back": Uploads().list_url, "template_url": "upload_template"})


@member_page
def template(request: HttpRequest, seat: Seat, kind: str) -> HttpResponseBase:
    return display.template_download(_offered(seat.actor, kind))


@member_page
@require_POST
def step(request: HttpRequest, seat: Seat, pk: int) -> HttpResponseBase:
    upload = Uploads().get(seat, pk)
    return _step(member_desk(request, seat), upload, Uploads().url(upload))


@member_page
def file(request: HttpRequest, seat: Seat, pk: int) -> HttpResponseBase:
    return hand_out(seat.actor, Uploads().get(seat, pk).file)


@member_page
def errors(request: HttpRequest, seat: Seat, pk: int) -> HttpResponseBase:
    return display.errors_download(Uploads().get(seat, pk), request.GET.get("format", "xlsx"))


def staff_send(request: HttpRequest, kind: str) -> HttpResponseBase:
    page = _send(staff_desk(request), kind, admin_url)
    if isinstance(page, HttpResponseBase):
        return page
    back = reverse("admin:portal_upload_changelist")
    return staff_page(request, "uploads/send.html", **page, back=back, template_url="admin:upload_template")


def staff_template(request: HttpRequest, kind: str) -> HttpResponseBase:
    return display.template_download(_offered(Actor.staff(request.user), kind))


@require_POST
def staff_step(request: HttpRequest, pk: int) -> HttpResponseBase:
    upload = get_object_or_404(Upload, pk=pk)
    return _step(staff_desk(request), upload, admin_url(upload))


def staff_file(request: HttpRequest, pk: int) -> HttpResponseBase:
    return hand_out(Actor.staff(request.user), get_object_or_404(Upload, pk=pk).file)


def staff_errors(request: HttpRequest, pk: int) -> HttpResponseBase:
    return display.errors_download(get_object_or_404(Upload, pk=pk), request.GET.get("format", "xlsx"))
