from typing import Any

from rest_framework import serializers

from accounts.tokens.models import Scope
from core.actors import Actor
from core.tables.columns import Row
from operations.moves.batches import batch_serializer, ids, preview_endpoint, preview_serializer, submit_endpoint
from operations.moves.loads import ALLOCATION_COLUMNS, TRANSFER_COLUMNS
from operations.moves.preview import preview
from operations.moves.services import Submission, submit


class SubmissionSerializer(serializers.Serializer[Any]):
    booked = ids("Ids of the new moves.")
    repeated = ids("Ids of moves booked before.")
    approvals = ids("Ids of approvals to wait for.")


def _complement(actor: Actor, rows: list[Row]) -> Submission:
    """A venue's references must not collide with the member's own."""
    return submit(actor, [(row, each | {"reference": f"{actor.venue_code}:{each['reference']}"}) for row, each in rows])


_ALLOCATIONS = batch_serializer("Allocation", "moves", ALLOCATION_COLUMNS)
_TRANSFERS = batch_serializer("Transfer", "moves", TRANSFER_COLUMNS)
_PREVIEW = preview_serializer("Preview", "moves")

allocate = submit_endpoint("allocations-book", _ALLOCATIONS, SubmissionSerializer, submit, "moves")
transfer = submit_endpoint("transfers-book", _TRANSFERS, SubmissionSerializer, submit, "moves")
complement = submit_endpoint(
    "venue-complementations-book", _ALLOCATIONS, SubmissionSerializer, _complement, "venue", Scope.VENUE
)
preview_allocations = preview_endpoint("allocations-preview", _ALLOCATIONS, _PREVIEW, preview, "moves")
preview_transfers = preview_endpoint("transfers-preview", _TRANSFERS, _PREVIEW, preview, "moves")
