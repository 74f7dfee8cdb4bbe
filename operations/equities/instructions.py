"""The queue of what the chamber asks of Deceval, and the switch for the link to it."""

from collections.abc import Collection
from typing import Any

from django.db.models import DateTimeField, QuerySet, Value
from django.utils.translation import gettext_lazy as _

from core import bulk, clock
from core.actors import Actor, ActorKind
from core.audit import log
from core.duties import Duty, require_duty
from core.errors import RuleError, require_reason
from core.parameters.models import Setting
from core.parameters.services import set_parameter
from core.transactions import writing
from operations.equities.models import Instruction, Leg, Loan
from operations.trades.parameters import DECEVAL_LINK_IS_UP


def instruct(kind: str, subjects: QuerySet[Leg] | QuerySet[Loan]) -> None:
    """Queues one instruction for each leg or loan, in a single statement."""
    about: dict[str, Any] = {"leg_id": "pk", "due_date": "due_date"} if subjects.model is Leg else {"loan_id": "pk"}
    created_at = Value(clock.now(), DateTimeField())
    bulk.insert_from(Instruction, subjects.order_by("pk"), kind=Value(str(kind)), created_at=created_at, **about)


def require_depository(actor: Actor) -> None:
    """Deceval itself, or operations staff on its word."""
    if actor.kind != ActorKind.DEPOSITORY:
        require_duty(actor, Duty.OPERATIONS)


def acknowledge(actor: Actor, ids: Collection[int]) -> int:
    """Takes instructions off the queue, and says how many were still on it. Again is harmless."""
    with writing():
        require_depository(actor)
        states = dict(Instruction.objects.filter(pk__in=ids).values_list("pk", "state"))
        if unknown := set(ids) - states.keys():
            message = _("There is no instruction %(id)s.") % {"id": min(unknown)}
            raise RuleError("unknown_instruction", message, field="ids")
        queued = sorted(pk for pk, state in states.items() if state == Instruction.State.QUEUED)
        if queued:
            Instruction.objects.filter(pk__in=queued).update(
                state=Instruction.State.ACKNOWLEDGED,
                acknowledged_at=clock.now(),
                acknowledged_by=actor.label or actor.kind,
            )
            about = Instruction(pk=queued[0]) if len(queued) == 1 else None
            log.record(actor, "deceval.acknowledged", _("Deceval took the instructions"), about, detail={"ids": queued})
        return len(queued)


def set_deceval_link(actor: Actor, reason: str, *, is_up: bool) -> None:
    """While it is down, repos and loans are rejected. [4.2.2.1]"""
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        require_reason(reason)
        if DECEVAL_LINK_IS_UP.get() == is_up:
            return
        set_parameter(actor, DECEVAL_LINK_IS_UP, is_up, reason)
        summary = _("Link to Deceval restored") if is_up else _("Link to Deceval marked as down")
        action = "deceval.link_up" if is_up else "deceval.link_down"
        log.record(actor, action, summary, Setting.objects.get(key=DECEVAL_LINK_IS_UP.key), note=reason)
