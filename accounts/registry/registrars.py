"""Who keeps a member's register of third parties, groupings and investor numbers."""

from accounts.access import require_role
from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.registry.models import Account, GroupedParty
from accounts.registry.places import Place
from core.actors import Actor, ActorKind
from core.duties import Duty, require_duty


def require_registrar(actor: Actor, member: Member, segment: str = "") -> None:
    """The member's own administrator, or the chamber's operations staff."""
    if actor.kind == ActorKind.MEMBER:
        require_role(actor, member, Role.ADMINISTER, segment)
    else:
        require_duty(actor, Duty.OPERATIONS)


def is_changeable(actor: Actor, holding: Account | GroupedParty) -> bool:
    """Whether to offer changes. A clearing member only reads the accounts that it clears for others."""
    place = Place.of(holding)
    return place.is_active and (actor.kind != ActorKind.MEMBER or actor.member_code == place.account.member.code)
