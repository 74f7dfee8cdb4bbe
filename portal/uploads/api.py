"""Sending and confirming files by API. Listing and reading uploads comes from the `Resource`."""

from typing import Any

from django.http import Http404, HttpResponseBase
from django.urls import URLPattern, path
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.members.roles import Role
from accounts.rest.base import Endpoint, documented
from accounts.rest.serializers import form_serializer
from accounts.rest.views import OutcomeSerializer, outcome, run_action
from accounts.tokens.models import Scope
from core.documents.store import hand_out
from core.loading import Load, loads
from core.web.actions import Action
from portal.uploads import display
from portal.uploads.access import member_loads, require_uploader
from portal.uploads.actions import SEND, STEPS
from portal.uploads.resources import Uploads

TAGS = ["uploads"]
# A file takes the scope that its rows would take if they were sent as JSON.
SCOPES: dict[str, str] = {
    Role.ADMINISTER: Scope.ACCOUNTS,
    **dict.fromkeys([Role.ALLOCATE, Role.TRANSFER, Role.SEND_GIVE_UP, Role.APPROVE_GIVE_UP], Scope.MOVES),
}


def scope_of(load: Load) -> str:
    return SCOPES.get(load.role, Scope.CASES)


def _load(kind: str) -> Load:
    load = loads().get(kind)
    if load is None or not load.role:
        raise Http404
    return load


class UploadColumnSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    optional = serializers.BooleanField()


class UploadKindSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField()
    scope = serializers.CharField()
    columns = UploadColumnSerializer(many=True)


class UploadKindsSerializer(serializers.Serializer[Any]):
    kinds = UploadKindSerializer(many=True)
    limits = serializers.DictField(child=serializers.IntegerField())


class Kinds(Endpoint):
    @documented("uploads-kinds", {200: UploadKindsSerializer}, tags=TAGS)
    def get(self, request: Request) -> Response:
        """The kinds of file that you may send, their columns, and the limits."""
        kinds = [
            {"kind": each.kind, "scope": scope_of(each), "columns": each.columns} for each in member_loads(self.seat)
        ]
        return Response(UploadKindsSerializer({"kinds": kinds, "limits": display.limits_stated()}).data)


class Template(Endpoint):
    @documented("uploads-template", {(200, display.XLSX): bytes}, tags=TAGS)
    def get(self, request: Request, kind: str) -> HttpResponseBase:
        load = _load(kind)
        require_uploader(self.seat.actor, load)
        return display.template_download(load)


class File(Endpoint):
    @documented("uploads-file", {(200, "*/*"): bytes}, tags=TAGS)
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        return hand_out(self.seat.actor, Uploads().get(self.seat, pk).file)


class ScopedByKind(Endpoint):
    def check_permissions(self, request: Request) -> None:
        if request.user and request.user.is_authenticated:
            seat, named = self.seat, self.kwargs
            self.scope = scope_of(_load(named["kind"] if "kind" in named else Uploads().get(seat, named["pk"]).kind))
        super().check_permissions(request)


class Send(ScopedByKind):
    parser_classes = [MultiPartParser]
    body = form_serializer("UploadsSend", SEND.form)

    @documented("uploads-send", {201: OutcomeSerializer}, writes=True, request=body, tags=TAGS)
    def post(self, request: Request, kind: str) -> Response:
        """Sends a file to be checked. Read the upload until its state is `ready`, and then confirm it."""
        load = _load(kind)
        require_uploader(self.seat.actor, load)
        return self.once(lambda: outcome(SEND, run_action(self, SEND, load, self.body, self.seat), status=201))


def _step_route(action: Action) -> URLPattern:
    name, operation = f"Uploads{action.name.capitalize()}", f"uploads-{action.name}"
    body = form_serializer(name, action.form)

    @documented(operation, {200: OutcomeSerializer}, writes=True, request=body, summary=action.label, tags=TAGS)
    def post(self: Endpoint, request: Request, pk: int) -> Response:
        upload = Uploads().get(self.seat, pk)
        return self.once(lambda: outcome(action, run_action(self, action, upload, body, self.seat)))

    view: Any = type(name, (ScopedByKind,), {"post": post})
    return path(f"uploads/<id:pk>/{action.name}/", view.as_view(), name=f"api-{operation}")


ROUTES = [
    path("uploads/kinds/", Kinds.as_view(), name="api-uploads-kinds"),
    path("uploads/kinds/<slug:kind>/", Send.as_view(), name="api-uploads-send"),
    path("uploads/kinds/<slug:kind>/template/", Template.as_view(), name="api-uploads-template"),
    path("uploads/<id:pk>/file/", File.as_view(), name="api-uploads-file"),
    *map(_step_route, STEPS),
]
