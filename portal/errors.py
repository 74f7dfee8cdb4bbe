"""Error pages that say what to do. Under /api/ they have the API's shape."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _


def _respond(request: HttpRequest, status: int, code: str, title: str, advice: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"code": code, "article": "", "message": advice, "problems": []}, status=status)
    # No request, and so no query: the database may be the very thing that failed.
    context = {"title": title, "advice": advice, "chamber": settings.CHAMBER_NAME}
    return HttpResponse(render_to_string("errors/page.html", context), status=status)


def bad_request(request: HttpRequest, exception: Any = None) -> HttpResponse:
    advice = _("The request was incomplete or too large. Go back and try again.")
    return _respond(request, 400, "bad_request", _("We could not understand that"), advice)


def forbidden(request: HttpRequest, exception: Any = None) -> HttpResponse:
    advice = str(exception or "") or _("Your roles do not allow this. Ask your administrator if you need it.")
    return _respond(request, 403, "permission_denied", _("You do not have access"), advice)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    advice = _("Nothing was saved. Go back, reload the page and send it again.")
    return _respond(request, 403, "stale_form", _("The form has expired"), advice)


def not_found(request: HttpRequest, exception: Any = None) -> HttpResponse:
    advice = _("It does not exist, or it is not yours to see. Check the address and who you are working for.")
    if request.path.startswith("/admin/"):
        advice = _("It does not exist. Check the address, or search from the home page.")
    return _respond(request, 404, "not_found", _("We could not find that"), advice)


def server_error(request: HttpRequest) -> HttpResponse:
    advice = _("The fault is ours and has been logged. Check whether your last step was saved before repeating it.")
    return _respond(request, 500, "server_error", _("Something went wrong"), advice)
