"""A person's post at a member: its roles, its end and its return. Their account itself is never the member's."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.utils import translation
from django.utils.translation import gettext_lazy as _

from accounts.access import users_with
from accounts.approvals import services as four_eyes
from accounts.approvals.models import Approval
from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.people import appointments, rights
from accounts.people.rights import NEED_CONFIRMATION, Grants
from accounts.segments.models import SegmentCode
from accounts.tokens.services import revoke_all
from accounts.users.grants import grants_of, set_grants
from accounts.users.models import Membership
from core.actors import Actor, ActorKind
from core.audit import log
from core.duties import Duty, require_duty
from core.errors import Conflict, NotAllowed, RuleError, require_reason
from core.transactions import writing
from core.web.actions import Announcement

# The name of a `Guarded` action of staff's.
NAME_ADMINISTRATOR = "name_administrator"


def asked_for(membership: Membership) -> Grants:
    """The roles held, and those that wait for the chamber's confirmation."""
    return grants_of(membership.user, membership.member) | appointments.waiting(membership)


def set_roles(
    actor: Actor, membership: Membership, roles: Mapping[str, Iterable[str]]
) -> Approval | Announcement | None:
    """`roles` lists all the person's roles in each segment that it names. Other segments stay as they are."""
    with writing():
        wanted = {(str(role), segment) for segment, listed in roles.items() for role in listed}
        current = {pair for pair in asked_for(membership) if pair[1] in roles}
        return change_roles(actor, membership, wanted - current, current - wanted)


def change_roles(actor: Actor, membership: Membership, add: Grants, remove: Grants) -> Approval | Announcement | None:
    member = membership.member
    with writing():
        rights.require_administrator(actor, member, add | remove)
        _require_active(membership)
        rights.require_admitted(member, add)
        if not add and not remove:
            return Announcement(_("The roles were already those."))
        if membership.user_id == actor.user_id and any(role != Role.READ for role, _segment in add):
            raise NotAllowed("own_rights", _("Nobody adds to their own rights. Ask another administrator."))
        if not (asked_for(membership) | add) - remove:
            raise RuleError("no_roles", _("Leave at least one role, or deactivate the user instead."))
        _keep_an_administrator(membership, remove)
        if held := hold_change(actor, member, "roles", add, remove, **_naming(membership)):
            return held
        return give(actor, membership, add, remove)


def name_administrator(actor: Actor, membership: Membership, segments: Iterable[str], reason: str) -> Approval | None:
    """By staff, for a segment that the member has just joined, or when its administrators are gone."""
    add: Grants = {(Role.ADMINISTER.value, segment) for segment in segments}
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        require_reason(reason)
        _require_active(membership)
        rights.require_admitted(membership.member, add)
        if not (add := add - asked_for(membership)):
            raise RuleError("no_roles", _("Choose a segment that this person does not administer."), field="segments")
        if held := hold_change(actor, membership.member, "name", add, **_naming(membership), reason=reason):
            return held
        give(actor, membership, add, reason=reason)
        return None


def deactivate(actor: Actor, membership: Membership, reason: str = "") -> None:
    """Never held for four eyes: taking access away cannot wait.

    Tokens and the power to sign end for good. The other roles are kept for a return.
    """
    member = membership.member
    with writing():
        held = asked_for(membership)
        if actor.kind == ActorKind.STAFF:
            require_duty(actor, Duty.OPERATIONS)
        else:
            rights.require_administrator(actor, member, held)
        _require_active(membership)
        _keep_an_administrator(membership, held)
        if powers := {pair for pair in held if pair[0] in NEED_CONFIRMATION}:
            give(actor, membership, {(Role.READ.value, segment) for _role, segment in powers}, powers)
        revoke_all(actor, membership.tokens.all())
        _set_active(actor, membership, False, reason)


def reactivate(actor: Actor, membership: Membership) -> Approval | None:
    with writing():
        held = asked_for(membership)
        rights.require_administrator(actor, membership.member, held)
        membership.refresh_from_db()
        if membership.is_active:
            raise Conflict("already_active", _("This user is already active."))
        if approval := hold_change(actor, membership.member, "reactivate", held, **_naming(membership)):
            return approval
        _set_active(actor, membership, True)
        return None


def give(
    actor: Actor, membership: Membership, add: Grants, remove: Grants | None = None, reason: str = ""
) -> Announcement | None:
    """Writes a change that the caller has checked. A signatory may read while the chamber decides."""
    user, member, remove = membership.user, membership.member, remove or set()
    before = grants_of(user, member)
    to_confirm = {pair for pair in add if pair[0] in NEED_CONFIRMATION} - asked_for(membership)
    after = (before - remove) | {pair for pair in add if pair[0] not in NEED_CONFIRMATION}
    after |= {(Role.READ.value, segment) for _role, segment in to_confirm if segment not in rights.segments_in(after)}
    if after != before:
        with translation.override(member.language):
            changes = (("+", after - before), ("−", before - after))
            lines = [f"{sign} {rights.in_words(grants)}" for sign, grants in changes if grants]
        set_grants(actor, user, member, after, note="\n".join([*lines, reason]).strip())
    appointments.drop(actor, membership, remove)
    appointments.request(actor, membership, to_confirm)
    if to_confirm:
        return Announcement(_("Saved. A signatory or legal representative can act once the chamber confirms them."))
    return None


def hold_change(
    actor: Actor, member: Member, change: str, add: Grants, remove: Grants | None = None, **terms: Any
) -> Approval | None:
    """The member's own rule for its administrators. For staff, theirs, unless they fill a vacant post."""
    payload = {"change": change, "member": member.code, "add": rights.names_of(add), **terms}
    payload["remove"] = rights.names_of(remove or set())
    if actor.kind == ActorKind.MEMBER:
        return four_eyes.hold(actor, four_eyes.CHANGE_PEOPLE, payload, member)
    is_vacant = not any(users_with(member, [Role.ADMINISTER], segment).exists() for _role, segment in add)
    return None if actor.is_trusted or is_vacant else four_eyes.hold(actor, NAME_ADMINISTRATOR, payload)


def _naming(membership: Membership) -> dict[str, Any]:
    """With the person's name, so that a list of approvals need not look each one up."""
    return {"membership": membership.pk, "person": membership.user.signature}


def _require_active(membership: Membership) -> None:
    membership.refresh_from_db()
    if not membership.is_active:
        raise Conflict("user_inactive", _("This user is deactivated."))


def _keep_an_administrator(membership: Membership, removed: Grants) -> None:
    for segment in rights.segments_in({pair for pair in removed if pair[0] == Role.ADMINISTER}):
        if not users_with(membership.member, [Role.ADMINISTER], segment).exclude(pk=membership.user_id).exists():
            message = _("This is the last administrator in %(segment)s. Appoint another first.")
            raise RuleError("last_administrator", message % {"segment": SegmentCode(segment).label})


def _set_active(actor: Actor, membership: Membership, is_active: bool, reason: str = "") -> None:
    membership.is_active = is_active
    membership.save(update_fields=["is_active"])
    verb, summary = ("reactivated", _("User reactivated")) if is_active else ("deactivated", _("User deactivated"))
    log.record(actor, f"membership.{verb}", summary, membership, members=[membership.member.code], note=reason)
