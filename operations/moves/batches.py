"""The API of orders that come in batches: one endpoint that submits them, and one that previews them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import Seat
from accounts.rest.base import Endpoint, documented
from accounts.rest.serializers import AnySerializer, as_json, record_serializer
from accounts.tokens.models import Scope
from core.actors import Actor
from core.errors import Problem, RowsRefused
from core.tables.columns import Column, Row
from operations.moves.preview import Preview

LARGEST_BATCH = 1000


def ids(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.IntegerField(), help_text=help_text)


def _serializer(name: str, **fields: Any) -> AnySerializer:
    return type(f"{name}Serializer", (serializers.Serializer,), fields)


def batch_serializer(name: str, key: str, columns: Sequence[Column]) -> AnySerializer:
    # An Idempotency-Key can stand in for the member's reference.
    columns = [replace(each, optional=True) if each.name == "reference" else each for each in columns]
    orders = record_serializer(name, columns)(many=True, allow_empty=False, max_length=LARGEST_BATCH)  # type: ignore[call-arg]
    return _serializer(f"{name}Batch", **{key: orders})


def preview_serializer(name: str, key: str) -> AnySerializer:
    tables = {each: serializers.ListField(child=serializers.DictField()) for each in (key, "positions")}
    return _serializer(name, **tables, consequences=serializers.ListField(child=serializers.CharField()))


def _rows(request: Request, body: AnySerializer, key: str) -> list[Row]:
    batch = body(data=request.data)
    batch.is_valid(raise_exception=True)
    (records,) = batch.validated_data.values()
    rows = []
    for number, record in enumerate(records, 1):
        if not (record["reference"] or key):
            problem = _("Give each move a reference, or send an Idempotency-Key.")
            raise RowsRefused([Problem(problem, number, "reference", "reference_required")])
        rows.append((number, record | {"reference": record["reference"] or f"K-{key}-{number}"}))
    return rows


def submit_endpoint(
    name: str,
    body: AnySerializer,
    answer: AnySerializer,
    submit: Callable[[Actor, list[Row]], object],
    tag: str,
    scope: str = Scope.MOVES,
) -> Any:
    """Each field of `answer` names a list of records in what `submit` gives."""

    @documented(name, {200: answer}, writes=True, request=body, tags=[tag])
    def post(self: Endpoint, request: Request) -> Response:
        """Carries out the orders in the order given, all or none."""
        rows = _rows(request, body, request.headers.get("Idempotency-Key", ""))

        def write() -> Response:
            done = submit(self.caller.actor, rows)
            return Response({key: [each.pk for each in getattr(done, key)] for key in answer().get_fields()})

        return self.once(write)

    return type("SubmitEndpoint", (Endpoint,), {"scope": scope, "post": post}).as_view()  # type: ignore[attr-defined]


def preview_endpoint(
    name: str, body: AnySerializer, answer: AnySerializer, preview: Callable[[Seat, list[Row]], Preview], tag: str
) -> Any:
    @documented(name, {200: answer}, request=body, tags=[tag])
    def post(self: Endpoint, request: Request) -> Response:
        """Says what the orders would do, and changes nothing."""
        found = preview(self.seat, _rows(request, body, "preview"))
        panels = (found.orders, found.positions)
        tables = {panel.name: [as_json(panel.columns, row) for row in panel.rows] for panel in panels}
        return Response(tables | {"consequences": found.consequences})

    return type("PreviewEndpoint", (Endpoint,), {"scope": Scope.MOVES, "post": post}).as_view()  # type: ignore[attr-defined]
