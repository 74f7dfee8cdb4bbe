"""Sending give-ups by API. Everything else that can be done with one comes from its `Resource`."""

from typing import Any

from rest_framework import serializers

from operations.giveups.loads import GIVE_UP_COLUMNS
from operations.giveups.preview import preview
from operations.giveups.sending import submit
from operations.moves.batches import batch_serializer, ids, preview_endpoint, preview_serializer, submit_endpoint


class GiveUpSubmissionSerializer(serializers.Serializer[Any]):
    executed = ids("Ids of the give-ups that were accepted automatically and booked.")
    pending = ids("Ids of those that wait for a consent.")
    repeated = ids("Ids of give-ups sent before.")
    approvals = ids("Ids of approvals to wait for.")


_BATCH = batch_serializer("GiveUpOrder", "give_ups", GIVE_UP_COLUMNS)
_PREVIEW = preview_serializer("GiveUpPreview", "give_ups")

send = submit_endpoint("give-ups-send", _BATCH, GiveUpSubmissionSerializer, submit, "give-ups")
preview_sending = preview_endpoint("give-ups-preview", _BATCH, _PREVIEW, preview, "give-ups")
