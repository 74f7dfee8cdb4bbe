"""Four eyes. A service calls `hold` after its checks and, if it gets an approval back, stops there."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict, replace

from django.core.serializers.json import DjangoJSONEncoder
from django.utils import translation
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts.access import require_role, users_with
from accounts.approvals import notices
from accounts.approvals.guarded import Payload, guarded_actions
from accounts.approvals.models import Approval, FourEyesRule
from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.segments.models import Session
from core import cases
from core.actors import SYSTEM, Actor, ActorKind
from core.audit import log
from core.duties import require_duty
from core.errors import NotAllowed, RuleError, require_reason
from core.transactions import writing

# The member's own safeguards: the names of two `Guarded` actions.
TURN_OFF, CHANGE_PEOPLE = "turn_off_four_eyes", "change_people"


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
            notices.wanted(approval)
        return approval


def approve(actor: Actor, approval: Approval) -> None:
    guarded = approval.guarded
    with writing(pause_intake=guarded.pauses_intake):
        _require_second_person(actor, approval)
        cases.advance(actor, approval, "approve", decided_by_id=actor.user_id)
        try:
            guarded.run(replace(Actor(**approval.requester), approved_by=actor.label), approval.payload)
        except RuleError as error:
            if error.code not in ("role_required", "duty_required"):
                raise
            # As it stands, the message would tell the approver that it is they who lack the role.
            message = _("The person who asked may no longer do this. Refuse the request.")
            raise NotAllowed(error.code, message, article=error.article) from None
        notices.decided(approval)


def refuse(actor: Actor, approval: Approval, reason: str) -> None:
    with writing():
        _require_second_person(actor, approval)
        require_reason(reason)
        cases.advance(actor, approval, "refuse", note=reason, remark=reason, decided_by_id=actor.user_id)
        notices.decided(approval)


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
        notices.decided(approval)


def may_decide(actor: Actor, approval: Approval) -> bool:
    try:
        _require_second_person(actor, approval)
    except NotAllowed:
        return False
    return True


def _require_second_person(actor: Actor, approval: Approval) -> None:
    if actor.user_id is None or actor.user_id == approval.requested_by_id:
        raise NotAllowed("own_request", _("Nobody decides on their own request. Ask a colleague."))
    if approval.member:
        for segment in approval.segment_codes or [""]:
            require_role(actor, approval.member, approval.guarded.role, segment)
    else:
        require_duty(actor, approval.guarded.duty)


def set_four_eyes(actor: Actor, member: Member, actions: Iterable[str]) -> Approval | None:
    """Leaves four eyes on for exactly these actions. Turning them on is never held; turning them off may be."""
    chosen = set(actions)
    if chosen - {name for name, guarded in guarded_actions().items() if guarded.role}:
        raise RuleError("unknown_action", _("Choose among the actions listed."), field="actions")
    with writing():
        require_role(actor, member, Role.ADMINISTER)
        current = set(member.four_eyes_rules.values_list("action", flat=True))
        held = turn_off(actor, member, current - chosen) if current - chosen else None
        if chosen - current:
            _turn_on(actor, member, chosen - current)
        return held


def turn_off(actor: Actor, member: Member, actions: Iterable[str]) -> Approval | None:
    """A rule holds in every segment, so only an administrator of them all may drop it."""
    names = sorted(actions)
    with writing():
        segments = member.segment_codes()
        for segment in segments:
            require_role(actor, member, Role.ADMINISTER, segment)
        payload = {"member": member.code, "actions": names, "segments": sorted(segments)}
        if not actor.is_trusted and (held := hold(actor, TURN_OFF, payload, member)):
            return held
        member.four_eyes_rules.filter(action__in=names).delete()
        _record_rules(actor, member, _("Four eyes turned off"), {"off": names})
        return None


def _turn_on(actor: Actor, member: Member, actions: set[str]) -> None:
    if actions & {TURN_OFF, CHANGE_PEOPLE} and users_with(member, [Role.ADMINISTER]).count() < 2:
        message = _("Appoint a second administrator first, or nobody could approve these changes.")
        raise RuleError("one_administrator", message, field="actions")
    FourEyesRule.objects.bulk_create(FourEyesRule(member=member, action=name) for name in sorted(actions))
    _record_rules(actor, member, _("Four eyes turned on"), {"on": sorted(actions)})


def _record_rules(actor: Actor, member: Member, summary: StrOrPromise, change: dict[str, list[str]]) -> None:
    with translation.override(member.language):
        note = ", ".join(str(guarded_actions()[name].label) for names in change.values() for name in names)
    detail = change | {"actions": sorted(member.four_eyes_rules.values_list("action", flat=True))}
    log.record(actor, "member.four_eyes", summary, member, members=[member.code], note=note, detail=detail)
