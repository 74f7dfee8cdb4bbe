from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_htmx.http import HttpResponseClientRefresh

from accounts.signin import events, sessions

Handler = Callable[[HttpRequest], HttpResponseBase]

# All that staff can reach until they have a second factor.
_WHILE_ENROLLING = ("mfa_activate_totp", "account_reauthenticate", "account_logout", "set_language")


def idle_time_out(get_response: Handler) -> Handler:
    def handle(request: Any) -> HttpResponseBase:
        # A list that refreshes itself says nothing of whether anybody is at the desk.
        is_refresh = bool(request.htmx) and request.method == "GET"
        if request.user.is_authenticated and sessions.is_idle(request):
            events.record(request, request.user, "timed_out", _("Signed out after a time without activity"))
            logout(request)
            messages.info(request, _("You were signed out after a time without activity. Sign in to carry on."))
            if is_refresh:
                return HttpResponseClientRefresh()
        response = get_response(request)
        if request.user.is_authenticated and not is_refresh:
            sessions.note_activity(request, response)
        return response

    return handle


def staff_second_factor(get_response: Handler) -> Handler:
    """Guards every path, so that no page added later can forget it."""

    def handle(request: Any) -> HttpResponseBase:
        if request.user.is_authenticated and sessions.must_have_factor(request.user):
            factor = sessions.factor_of(request.user)
            if factor is None:
                if request.path not in map(reverse, _WHILE_ENROLLING):
                    return redirect("mfa_activate_totp")
            elif not sessions.has_proved(request, factor):
                # A session opened with the password alone gains nothing when the factor is set up elsewhere.
                logout(request)
                return redirect_to_login(request.get_full_path())
        return get_response(request)

    return handle
