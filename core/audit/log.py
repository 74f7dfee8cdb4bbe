import json
from collections.abc import Iterable
from typing import Any

from django.db import models
from django.utils import translation
from django_stubs_ext import StrOrPromise

from core import subjects
from core.actors import Actor
from core.audit.models import Audience, AuditEvent
from core.transactions import writing


def authorship(actor: Actor) -> dict[str, str]:
    """The fields of an `Authored` row."""
    return {
        "actor_kind": str(actor.kind),
        "actor_label": actor.label,
        "acting_for": actor.member_code,
        "approved_by": actor.approved_by,
        "channel": str(actor.channel),
    }


def record(
    actor: Actor,
    action: str,
    summary: StrOrPromise,
    about: models.Model | None = None,
    *,
    members: Iterable[str] = (),
    segment: str = "",
    note: str = "",
    detail: dict[str, Any] | None = None,
) -> AuditEvent:
    """`summary` is a lazy, fixed phrase. The `members` named see the event, its note and its detail."""
    with translation.override(None):
        message_id = str(summary)
    with writing(savepoint=False):
        event = AuditEvent(
            **authorship(actor),
            **subjects.about(about),
            about_label=str(about or "")[:200],
            user_id=actor.user_id,
            action=action,
            summary=message_id,
            note=note,
            detail_json=json.dumps(detail or {}, default=str, ensure_ascii=False, sort_keys=True),
        )
        previous = AuditEvent.objects.order_by("-pk").values_list("chain", flat=True).first()
        event.chain = event.chained_to(previous or "")
        event.save()
        Audience.objects.bulk_create(
            Audience(event=event, member=member, segment=segment) for member in sorted(set(members))
        )
    return event


def history(subject: models.Model) -> models.QuerySet[AuditEvent]:
    return AuditEvent.objects.filter(**subjects.about(subject)).order_by("pk")
