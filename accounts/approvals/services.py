"""Four eyes. A service calls `hold` after its checks and, if it gets an approval back, stops there."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict, replace

from django.core.serializers.json import DjangoJSONEncoder
from django.utils.translation import gettext_lazy as _

from accounts.access import require_role
from accounts.approvals.guarded import Payload, guarded_actions
from accounts.approvals.models import Approval, FourEyesRule
from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.segments.models import Session
from core import cases
from core.actors import SYSTEM, Actor, ActorKind
from core.audit import log
from core.duties import require_duty
from core.errors import NotAllowed
from core.transactions import writing


def needs_second_person(actor: Actor, action: str, member: Member | None = None) -> bool:
    if actor.approved_by or actor.kind not in (ActorKind.MEMBER, ActorKind.STAFF, ActorKind.OPERATOR):
        return False
    return member is None or FourEyesRule.objects.filter(member=member, action=action).exists()


def hold(
    actor: Actor, action: str, payload: Payload, member: Member | None = None, segment: str | None = None
) -> Approval | None:
    """None when the action may go ahead. The payload is stored as JSON: dates and figures become text."""
    with writing():
        if not needs_second_person(actor, action, member):
            return None
        text = json.dumps(payload, cls=DjangoJSONEncoder, sort_keys=True)
        approval, is_new = Approval.objects.get_or_create(
            action=action,
            member=member,
            fingerprint=hashlib.sha256(text.encode()).hexdigest(),
            state=Approval.State.PENDING,
            defaults={
                "segment_id": segment,
                "payload": json.loads(text),
                "requester": asdict(actor),
                "requested_by_id": actor.user_id,
            },
        )
        if is_new:
            cases.record_opening(actor, approval, _("Approval requested"))
        return approval


def approve(actor: Actor, approval: Approval) -> None:
    guarded = approval.guarded
    with writing(pause_intake=guarded.pauses_intake):
        _require_second_person(actor, approval)
        cases.advance(actor, approval, "approve", decided_by_id=actor.user_id)
        guarded.run(replace(Actor(**approval.requester), approved_by=actor.label), approval.payload)


def refuse(actor: Actor, approval: Approval, reason: str) -> None:
    with writing():
        _require_second_person(actor, approval)
        cases.advance(actor, approval, "refuse", note=reason, decided_by_id=actor.user_id)


def withdraw(actor: Actor, approval: Approval) -> None:
    with writing():
        if actor.user_id is None or actor.user_id != approval.requested_by_id:
            raise NotAllowed("not_requester", _("Only the person who asked can withdraw the request."))
        cases.advance(actor, approval, "withdraw")


def lapse_with_window(session: Session, window: str) -> None:
    actions = [name for name, guarded in guarded_actions().items() if guarded.window == window]
    pending = Approval.objects.filter(state=Approval.State.PENDING, segment=session.segment_id)
    for approval in pending.filter(action__in=actions):
        cases.advance(SYSTEM, approval, "lapse")


def _require_second_person(actor: Actor, approval: Approval) -> None:
    if actor.user_id is None or actor.user_id == approval.requested_by_id:
        raise NotAllowed("own_request", _("Nobody decides on their own request. Ask a colleague."))
    if approval.member:
        require_role(actor, approval.member, approval.guarded.role, approval.segment_id or "")
    else:
        require_duty(actor, approval.guarded.duty)


def set_four_eyes(actor: Actor, member: Member, actions: Iterable[str]) -> None:
    chosen = sorted(name for name in set(actions) if guarded_actions()[name].role)
    with writing():
        require_role(actor, member, Role.ADMINISTER)
        member.four_eyes_rules.all().delete()
        FourEyesRule.objects.bulk_create(FourEyesRule(member=member, action=name) for name in chosen)
        summary = _("Four-eyes rules changed")
        log.record(actor, "member.four_eyes", summary, member, members=[member.code], detail={"actions": chosen})
