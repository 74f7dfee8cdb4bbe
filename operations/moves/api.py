from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.rest.base import Endpoint, documented
from accounts.rest.serializers import AnySerializer, as_json, record_serializer
from accounts.tokens.models import Scope
from core.errors import Problem, RowsRefused
from core.tables.columns import Row
from operations.moves.loads import ALLOCATION_COLUMNS, TRANSFER_COLUMNS
from operations.moves.preview import preview
from operations.moves.services import submit

LARGEST_BATCH = 1000


class SubmissionSerializer(serializers.Serializer[Any]):
    booked = serializers.ListField(child=serializers.IntegerField(), help_text="Ids of the new moves.")
    repeated = serializers.ListField(child=serializers.IntegerField(), help_text="Ids of moves booked before.")
    approvals = serializers.ListField(child=serializers.IntegerField(), help_text="Ids of approvals to wait for.")


class PreviewSerializer(serializers.Serializer[Any]):
    moves = serializers.ListField(child=serializers.DictField())
    positions = serializers.ListField(child=serializers.DictField())
    consequences = serializers.ListField(child=serializers.CharField())


def _batch_of(name: str, columns: Any) -> AnySerializer:
    # An Idempotency-Key can stand in for the member's reference.
    columns = [replace(each, optional=True) if each.name == "reference" else each for each in columns]
    moves = record_serializer(name, columns)(many=True, allow_empty=False, max_length=LARGEST_BATCH)  # type: ignore[call-arg]
    return type(f"{name}BatchSerializer", (serializers.Serializer,), {"moves": moves})


def _rows(request: Request, body: AnySerializer, key: str) -> list[Row]:
    batch = body(data=request.data)
    batch.is_valid(raise_exception=True)
    rows = []
    for number, record in enumerate(batch.validated_data["moves"], 1):
        if not (record["reference"] or key):
            problem = _("Give each move a reference, or send an Idempotency-Key.")
            raise RowsRefused([Problem(problem, number, "reference", "reference_required")])
        rows.append((number, record | {"reference": record["reference"] or f"K-{key}-{number}"}))
    return rows


def moves_endpoint(name: str, body: AnySerializer, scope: str = Scope.MOVES) -> Any:
    tag = "venue" if scope == Scope.VENUE else "moves"

    @documented(f"{name}-book", {200: SubmissionSerializer}, writes=True, request=body, tags=[tag])
    def post(self: Endpoint, request: Request) -> Response:
        """Books the moves in the order given, all or none."""
        actor = self.caller.actor
        rows = _rows(request, body, request.headers.get("Idempotency-Key", ""))
        if actor.venue_code:
            # A venue's references must not collide with the member's own.
            rows = [(row, each | {"reference": f"{actor.venue_code}:{each['reference']}"}) for row, each in rows]

        def write() -> Response:
            done = submit(actor, rows)
            return Response(
                {key: [each.pk for each in getattr(done, key)] for key in ("booked", "repeated", "approvals")}
            )

        return self.once(write)

    return type("MovesEndpoint", (Endpoint,), {"scope": scope, "post": post}).as_view()  # type: ignore[attr-defined]


def preview_endpoint(name: str, body: AnySerializer) -> Any:
    @documented(f"{name}-preview", {200: PreviewSerializer}, request=body, tags=["moves"])
    def post(self: Endpoint, request: Request) -> Response:
        """Says what the moves would do, and books nothing."""
        found = preview(self.seat, _rows(request, body, "preview"))
        panels = {"moves": found.moves, "positions": found.positions}
        tables = {key: [as_json(panel.columns, row) for row in panel.rows] for key, panel in panels.items()}
        return Response(tables | {"consequences": found.consequences})

    return type("PreviewEndpoint", (Endpoint,), {"scope": Scope.MOVES, "post": post}).as_view()  # type: ignore[attr-defined]


ALLOCATIONS = _batch_of("Allocation", ALLOCATION_COLUMNS)
TRANSFERS = _batch_of("Transfer", TRANSFER_COLUMNS)
