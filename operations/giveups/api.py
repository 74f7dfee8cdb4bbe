"""Sending give-ups by API. Everything else that can be done with one comes from its `Resource`."""

from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.rest.base import Endpoint, documented
from accounts.rest.serializers import as_json, record_serializer
from accounts.tokens.models import Scope
from core.errors import Problem, RowsRefused
from core.tables.columns import Row
from operations.giveups.loads import GIVE_UP_COLUMNS
from operations.giveups.preview import preview
from operations.giveups.sending import submit

LARGEST_BATCH = 1000
# An Idempotency-Key can stand in for the member's reference.
_COLUMNS = [replace(each, optional=True) if each.name == "reference" else each for each in GIVE_UP_COLUMNS]


def _ids(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.IntegerField(), help_text=help_text)


class GiveUpBatchSerializer(serializers.Serializer[Any]):
    give_ups = record_serializer("GiveUpOrder", _COLUMNS)(many=True, allow_empty=False, max_length=LARGEST_BATCH)  # type: ignore[call-arg]


class GiveUpSubmissionSerializer(serializers.Serializer[Any]):
    executed = _ids("Ids of the give-ups that were accepted automatically and booked.")
    pending = _ids("Ids of those that wait for a consent.")
    repeated = _ids("Ids of give-ups sent before.")
    approvals = _ids("Ids of approvals to wait for.")


class GiveUpPreviewSerializer(serializers.Serializer[Any]):
    give_ups = serializers.ListField(child=serializers.DictField())
    positions = serializers.ListField(child=serializers.DictField())
    consequences = serializers.ListField(child=serializers.CharField())


def _rows(request: Request, key: str) -> list[Row]:
    batch = GiveUpBatchSerializer(data=request.data)
    batch.is_valid(raise_exception=True)
    rows = []
    for number, record in enumerate(batch.validated_data["give_ups"], 1):
        if not (record["reference"] or key):
            problem = _("Give each move a reference, or send an Idempotency-Key.")
            raise RowsRefused([Problem(problem, number, "reference", "reference_required")])
        rows.append((number, record | {"reference": record["reference"] or f"K-{key}-{number}"}))
    return rows


class SendGiveUps(Endpoint):
    scope = Scope.MOVES

    @documented(
        "give-ups-send",
        {200: GiveUpSubmissionSerializer},
        writes=True,
        request=GiveUpBatchSerializer,
        tags=["give-ups"],
    )
    def post(self, request: Request) -> Response:
        """Sends the give-ups in the order given, all or none."""
        rows = _rows(request, request.headers.get("Idempotency-Key", ""))

        def write() -> Response:
            done = submit(self.seat.actor, rows)
            keys = ("executed", "pending", "repeated", "approvals")
            return Response({key: [each.pk for each in getattr(done, key)] for key in keys})

        return self.once(write)


class PreviewGiveUps(Endpoint):
    scope = Scope.MOVES

    @documented("give-ups-preview", {200: GiveUpPreviewSerializer}, request=GiveUpBatchSerializer, tags=["give-ups"])
    def post(self, request: Request) -> Response:
        """Says what the give-ups would do, and sends nothing."""
        found = preview(self.seat, _rows(request, "preview"))
        panels = {"give_ups": found.give_ups, "positions": found.positions}
        tables = {key: [as_json(panel.columns, row) for row in panel.rows] for key, panel in panels.items()}
        return Response(tables | {"consequences": found.consequences})
