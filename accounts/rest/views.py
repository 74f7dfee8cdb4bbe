"""The API of a `Resource`: its list, its records, and an operation for each of its actions."""

from typing import Any

from django.http import HttpResponseBase
from django.urls import URLPattern, path
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, inline_serializer
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import Seat, require_role
from accounts.rest.base import Endpoint, Pages, documented
from accounts.rest.serializers import AnySerializer, as_json, form_serializer, shown_serializer
from accounts.web.resources import Resource, resources
from accounts.web.seats import member_desk
from core.actors import Actor
from core.web.actions import Action


class AttachedSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    title = serializers.CharField()
    purpose = serializers.CharField(allow_blank=True)
    sha256 = serializers.CharField()
    is_superseded = serializers.BooleanField()


class StepSerializer(serializers.Serializer[Any]):
    at = serializers.DateTimeField()
    action = serializers.CharField()
    who = serializers.CharField()
    note = serializers.CharField(allow_blank=True)


class OutcomeSerializer(serializers.Serializer[Any]):
    message = serializers.CharField()
    resource = serializers.CharField(allow_null=True, help_text="Where the record made or changed is.")
    id = serializers.IntegerField(allow_null=True)


def page_serializer(name: str, row: AnySerializer) -> Any:
    links = {key: serializers.CharField(allow_null=True) for key in ("next", "previous")}
    return inline_serializer(f"{name}Page", {**links, "results": row(many=True)})


PAGING = [OpenApiParameter("cursor", str), OpenApiParameter("page_size", int)]


def paginate(view: Endpoint, rows: Any, row: AnySerializer) -> Response:
    pages = Pages()
    try:
        found = pages.paginate_queryset(rows, view.request, view)
    except (ValueError, OverflowError):
        raise exceptions.NotFound(pages.invalid_cursor_message) from None
    return pages.get_paginated_response(row(found, many=True).data)


def _messages(errors: Any) -> dict[str, list[str]]:
    return {"" if name == "__all__" else name: list(messages) for name, messages in errors.items()}


def run_action(
    view: Endpoint, action: Action, subject: Any, body: AnySerializer | None, seat: Seat | None = None
) -> Any:
    """Validates the request with the action's own form, and calls its service."""
    actor: Actor = view.caller.actor
    if seat and action.needs:
        require_role(actor, seat.member, action.needs, getattr(subject, "segment_id", None) or "")
    sent: dict[str, Any] = {}
    if body:
        checked = body(data=view.request.data)
        checked.is_valid(raise_exception=True)
        sent = dict(checked.validated_data)
    form = action.form(sent, sent, actor=actor, subject=subject, seat=seat)
    for name, field in form.fields.items():
        # As on the page, a field that is left alone keeps the value that it was filled in with.
        if name not in sent and (initial := form.get_initial_for_field(field, name)) is not None:
            sent[name] = initial
    if not form.is_valid():
        raise exceptions.ValidationError(_messages(form.errors))
    return action.run(actor, subject, **form.cleaned_data)


def outcome(action: Action, result: Any, subject: Any = None, status: int = 200) -> Response:
    found = (
        (resource.name, record.pk)
        for record in (result, subject)
        for resource in resources()
        if type(record) is resource.model and resource.has_page
    )
    name, pk = next(found, (None, None))
    message = str(getattr(result, "announcement", "") or action.done or _("Done."))
    return Response({"message": message, "resource": name, "id": pk}, status)


def _camel(*names: str) -> str:
    return "".join(word.capitalize() for name in names for word in name.replace("-", "_").split("_"))


def _writer(resource: Resource, action: Action, status: int = 200) -> Any:
    body = form_serializer(_camel(resource.name, action.name), action.form)
    operation = f"{resource.name}-{action.name}"
    responses = {(200, "application/octet-stream"): bytes} if action.downloads else {status: OutcomeSerializer}

    @documented(operation, responses, writes=True, request=body, summary=action.label, tags=[resource.name])
    def post(self: Endpoint, request: Request, pk: int | None = None) -> HttpResponseBase:
        seat = self.seat
        if action.downloads:
            return run_action(self, action, seat.member if pk is None else resource.get(seat, pk), body, seat)

        def write() -> Response:
            subject = seat.member if pk is None else resource.get(seat, pk)
            result = run_action(self, action, subject, body, seat)
            return outcome(action, result, None if pk is None else subject, status)

        pauses = action.pauses_intake
        return self.once(write, pause_intake=pauses(resource.get(seat, pk or 0)) if callable(pauses) else pauses)

    return post


def _lister(resource: Resource) -> Any:
    row = shown_serializer(_camel(resource.name, "row"), resource.columns)
    filterset = resource.filterset()
    filters = [OpenApiParameter(name, str, description=each.label) for name, each in filterset.base_filters.items()]
    page = page_serializer(_camel(resource.name), row)

    @documented(
        f"{resource.name}-list", {200: page}, parameters=filters + PAGING, summary=resource.title, tags=[resource.name]
    )
    def get(self: Endpoint, request: Request) -> Response:
        found = filterset(request.query_params, resource.rows(self.seat))
        if not found.is_valid():
            raise exceptions.ValidationError(_messages(found.errors))
        return paginate(self, found.qs, row)

    return get


def _reader(resource: Resource) -> Any:
    columns = list({column.name: column for column in (*resource.columns, *resource.facts)}.values())
    whole = shown_serializer(
        _camel(resource.name, "record"),
        columns,
        actions=serializers.ListField(child=serializers.CharField(), help_text="What you can do now."),
        related=serializers.DictField(child=serializers.ListField(child=serializers.DictField())),
        documents=AttachedSerializer(many=True),
        history=StepSerializer(many=True),
    )

    @documented(f"{resource.name}-read", {200: whole}, summary=resource.title, tags=[resource.name])
    def get(self: Endpoint, request: Request, pk: int) -> Response:
        seat = self.seat
        record, desk = resource.get(seat, pk), member_desk(request._request, seat)
        history = [
            {"at": event.at, "action": event.action, "who": event.who_for(seat.member.code), "note": event.note}
            for event in resource.history(seat, record)
        ]
        related = {
            panel.name: [as_json(panel.columns, row) for row in panel.rows]
            for panel in resource.panels(seat, record)
            if panel.name
        }
        return Response(
            {
                **whole(record).data,
                "actions": [action.name for action in resource.row_actions if desk.offers(action, record)],
                "related": related,
                "documents": AttachedSerializer(resource.documents(seat, record), many=True).data,
                "history": StepSerializer(history, many=True).data,
            }
        )

    return get


def routes(resource: Resource) -> list[URLPattern]:
    def route(suffix: str, name: str, **methods: Any) -> URLPattern:
        view: Any = type(_camel(resource.name, name), (Endpoint,), {"scope": resource.scope, **methods})
        return path(f"{resource.name}/{suffix}", view.as_view(), name=f"api-{resource.name}-{name}")

    creating = {"post": _writer(resource, resource.create, 201)} if resource.create else {}
    patterns = [route("", "list", get=_lister(resource), **creating)]
    patterns += [route(f"{tool.name}/", tool.name, post=_writer(resource, tool)) for tool in resource.tools]
    if resource.has_page:
        patterns.append(route("<id:pk>/", "detail", get=_reader(resource)))
    return patterns + [
        route(f"<id:pk>/{action.name}/", action.name, post=_writer(resource, action)) for action in resource.row_actions
    ]
