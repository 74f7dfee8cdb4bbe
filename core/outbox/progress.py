"""How far notices have come, in one word."""

from collections.abc import Iterable

from django.db import models
from django.utils.translation import gettext_lazy as _

from core.outbox.models import Delivery, Notice


class Progress(models.TextChoices):
    """From the worst to the best."""

    FAILED = "failed", _("Failed")
    RETRYING = "retrying", _("Retrying")
    QUEUED = "queued", _("Queued")
    WITHDRAWN = "withdrawn", _("Withheld")
    ISSUED = "issued", _("Issued")
    SENT = "sent", _("Sent")


def progress_of(notices: Iterable[Notice]) -> str:
    """That of the one furthest behind. Prefetch `deliveries` for a list."""
    reached: set[str] = set()
    for notice in notices:
        if notice.state == Notice.State.QUEUED:
            reached.add(Progress.RETRYING if notice.last_error else Progress.QUEUED)
        else:
            states = {delivery.state for delivery in notice.deliveries.all()} - {Delivery.State.REPLACED}
            reached |= states or {notice.state}
    return next((state for state in Progress.values if state in reached), "")
