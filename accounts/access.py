"""The one module that says what a member's user may see and do.

Roles are django-guardian grants on the member. Only direct grants on that object are ever read, never
global or superuser permissions, so no single permission can open every member's rows.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
from typing import Any, TypeVar

from django.db.models import F, Model, Q, QuerySet
from django.utils.translation import gettext as _
from guardian.shortcuts import get_objects_for_user

from accounts.members.models import Member
from accounts.members.roles import PERMISSIONS, Role, codename
from accounts.registry.models import Account
from accounts.segments.models import SegmentCode
from accounts.users.models import Grant, User
from core.actors import Actor, ActorKind, Channel
from core.errors import NotAllowed, RuleError

M = TypeVar("M", bound=Model)


def span(segments: Iterable[str]) -> str:
    """Several segments, written where one would go. A role is then needed in every one of them."""
    return " ".join(sorted(set(segments)))


@dataclass(frozen=True)
class Seat:
    """A user working for one member, with the (role, segment) pairs held there."""

    user: User
    member: Member
    grants: frozenset[tuple[str, str]]
    channel: str = Channel.PORTAL

    @property
    def actor(self) -> Actor:
        return Actor(ActorKind.MEMBER, self.user.signature, self.channel, self.user.pk, self.member.code)

    def segments(self, role: str = Role.READ) -> list[str]:
        """Any role in a segment lets its holder read that segment."""
        held = {segment for granted, segment in self.grants if role in (granted, Role.READ)}
        return [segment for segment in SegmentCode.values if segment in held]

    def can(self, role: str, segment: str | None = None) -> bool:
        return segment in self.spans(role) if segment else bool(self.segments(role))

    def spans(self, role: str = Role.READ) -> list[str]:
        """Every `span` of the user's segments, the empty one too."""
        held = self.segments(role)
        return [span(some) for count in range(len(held) + 1) for some in combinations(held, count)]

    def own(self, rows: QuerySet[M], member: str = "member", segment: str | None = "segment") -> QuerySet[M]:
        """Rows of this member, in the user's segments. The arguments are the paths to those keys."""
        rows = rows.filter(**{member: self.member})
        return rows.filter(**{f"{segment}__in": self.segments()}) if segment else rows

    def filed(self, rows: QuerySet[M]) -> QuerySet[M]:
        """Documents, notices and audit audiences, which name the member by code.

        One with no segment concerns the member as a whole.
        """
        return rows.filter(member=self.member.code, segment__in=self.spans())

    def accounts(self) -> QuerySet[Account]:
        """The member's accounts and, to read only, those that it clears for others."""
        mine = Q(member=self.member) | Q(clearing_member=self.member)
        return Account.objects.filter(mine, segment__in=self.segments())

    def by_account(self, rows: QuerySet[M], account: str = "account") -> QuerySet[M]:
        return rows.filter(**{f"{account}__in": self.accounts().values("pk")})


def members_of(user: User) -> QuerySet[Member]:
    working_for = Member.objects.filter(memberships__user=user, memberships__is_active=True)
    members: Any = get_objects_for_user(
        user,
        [name for name, _description in PERMISSIONS],
        working_for,
        any_perm=True,
        use_groups=False,
        with_superuser=False,
        accept_global_perms=False,
    )
    return members.order_by("code")


def _live_grants() -> QuerySet[Grant]:
    return Grant.objects.filter(
        user__is_active=True, user__memberships__member=F("content_object"), user__memberships__is_active=True
    )


def seat_of(user: User, member: Member, channel: str = Channel.PORTAL) -> Seat | None:
    names = _live_grants().filter(user=user, content_object=member).values_list("permission__codename")
    grants = frozenset((name.partition(":")[0], name.partition(":")[2]) for (name,) in names)
    return Seat(user, member, grants, channel) if grants else None


def users_with(member: Member, roles: Iterable[str], segment: str = "") -> QuerySet[User]:
    users, roles = User.objects.order_by("email"), list(roles)
    for any_of in [[each] for each in segment.split()] or [SegmentCode.values]:
        names = [codename(role, each) for role in roles for each in any_of]
        grants = _live_grants().filter(content_object=member, permission__codename__in=names)
        users = users.filter(pk__in=grants.values("user"))
    return users


def has_role(actor: Actor, member: Member, role: str, segment: str = "") -> bool:
    """Reads the grants afresh. With no `segment`, the role in any one will do."""
    if actor.kind != ActorKind.MEMBER or actor.member_code != member.code or actor.user_id is None:
        return False
    roles = Role.values if role == Role.READ else [role]
    return users_with(member, roles, segment).filter(pk=actor.user_id).exists()


def require_role(actor: Actor, member: Member, role: str, segment: str = "", *, article: str = "") -> None:
    if actor.is_trusted or has_role(actor, member, role, segment):
        return
    if segment:
        message = _("You need the role “%(role)s” in %(segment)s. Ask your member's administrator.") % {
            "role": Role(role).label,
            "segment": ", ".join(str(SegmentCode(each).label) for each in segment.split()),
        }
    else:
        message = _("You need the role “%(role)s”. Ask your member's administrator.") % {"role": Role(role).label}
    raise NotAllowed("role_required", message, article=article)


def acting_member(actor: Actor, code: str | None) -> Member:
    """The member that a row of a file names. A member's user may name only their own, or none."""
    if actor.kind == ActorKind.MEMBER and code not in (None, "", actor.member_code):
        message = _("You are working for %(code)s, and can only act for that member.")
        raise NotAllowed("other_member", message % {"code": actor.member_code}, field="member")
    return find_member(code or actor.member_code)


def find_member(code: str, field: str = "member") -> Member:
    member = Member.objects.filter(code=code).first()
    if member is None:
        raise RuleError("unknown_member", _("There is no member “%(code)s”.") % {"code": code}, field=field)
    return member
