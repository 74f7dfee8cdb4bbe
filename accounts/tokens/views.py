"""Issuing is no ordinary `Action`: its answer holds a secret, which no message or replay may keep."""

from functools import partial
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import Seat
from accounts.rest.base import Endpoint, documented
from accounts.rest.serializers import form_serializer
from accounts.rest.views import run_action
from accounts.tokens import screens, services
from accounts.tokens.models import MEMBER_SCOPES, Scope
from accounts.web.seats import member_page
from core.web.actions import Action


class OwnTokenForm(screens.TokenForm):
    scopes = forms.MultipleChoiceField(
        label=_("Scopes"),
        choices=[(scope.value, scope.label) for scope in MEMBER_SCOPES],
        initial=[Scope.READ.value],
        widget=forms.CheckboxSelectMultiple,
        help_text=_("A scope never adds to your roles."),
    )


@member_page
def issue(request: HttpRequest, seat: Seat) -> HttpResponseBase:
    form = OwnTokenForm(request.POST if request.method == "POST" else None, actor=seat.actor)
    service = partial(services.issue_own, seat.actor, seat.member)
    return render(request, *screens.issuing_page(form, service, reverse("tokens-list")))


class IssuedSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="token.pk")
    scopes = serializers.ListField(source="token.scopes", child=serializers.CharField())
    expires_at = serializers.DateTimeField(source="token.expires_at")
    secret = serializers.CharField(allow_null=True, help_text="Given once. It is null in a replay.")


_BODY = form_serializer("TokensIssue", OwnTokenForm)


class Issue(Endpoint):
    scope = Scope.PEOPLE

    @documented("tokens-issue", {201: IssuedSerializer}, writes=True, request=_BODY, tags=["tokens"])
    def post(self, request: Request) -> Response:
        """Issues a token with some of this one's scopes, which ends no later than this one."""
        action = Action("issue", "", partial(services.issue_own, parent=self.caller.token), OwnTokenForm)

        def write() -> Response:
            body = IssuedSerializer(run_action(self, action, self.seat.member, _BODY, self.seat)).data
            response: Any = Response(body, 201, headers={"Cache-Control": "no-store"})
            response.replay_data = {**body, "secret": None}
            return response

        return self.once(write)
