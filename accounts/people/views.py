"""The page behind an invitation's link."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from accounts.people import invitations
from accounts.people.forms import NewcomerForm
from accounts.people.links import invitation_at
from accounts.people.models import Invitation
from accounts.users.models import User
from accounts.web.seats import SESSION_KEY
from core.actors import SYSTEM
from core.errors import RuleError


@never_cache
@sensitive_post_parameters()
def accept_invitation(request: HttpRequest, key: str) -> HttpResponseBase:
    invitation = invitation_at(key)
    if invitation is None:
        return _page(request, 404, problem=_("This link is incomplete, or a newer email has replaced it."))
    try:
        invitations.require_open(invitation)
        if User.objects.filter(email__iexact=invitation.email).exists():
            return _for_a_user(request, invitation)
    except RuleError as error:
        return _page(request, error.status, problem=str(error))
    return _for_a_newcomer(request, invitation)


def _for_a_user(request: HttpRequest, invitation: Invitation) -> HttpResponseBase:
    if not request.user.is_authenticated:
        messages.info(request, _("This address already has an account. Sign in to accept the invitation."))
        return redirect_to_login(request.path)
    if request.method != "POST":
        return _page(request, invitation=invitation)
    invitations.accept(request.user, invitation)
    request.session[SESSION_KEY] = invitation.audience()[0]
    messages.success(request, _("Invitation accepted. Change member from the menu under your name."))
    return redirect("home")


def _for_a_newcomer(request: HttpRequest, invitation: Invitation) -> HttpResponseBase:
    sent = request.POST if request.method == "POST" else None
    form = NewcomerForm(sent, actor=SYSTEM, initial={"name": invitation.name})
    if form.is_valid():
        try:
            invitations.accept_as_newcomer(invitation, form.cleaned_data["name"], form.cleaned_data["password"])
        except RuleError as error:
            form.add_rule_error(error)
        else:
            messages.success(request, _("The account is ready. Sign in with the new password."))
            return redirect("account_login")
    return _page(request, invitation=invitation, form=form)


def _page(request: HttpRequest, status: int = 200, **context: Any) -> HttpResponseBase:
    return render(request, "people/invitation.html", {"title": _("Invitation"), **context}, status=status)
