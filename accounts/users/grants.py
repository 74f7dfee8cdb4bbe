"""Writing a user's roles. The caller has already checked who may grant them."""

from collections.abc import Iterable

from django.contrib.auth.models import Permission
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.members.roles import codename
from accounts.users.models import Grant, Membership, User
from core.actors import Actor
from core.audit import log
from core.transactions import writing


def grants_of(user: User, member: Member) -> set[tuple[str, str]]:
    """The (role, segment) pairs on record, even while the person is deactivated."""
    grants = Grant.objects.filter(user=user, content_object=member)
    return {pair_in(name) for name in grants.values_list("permission__codename", flat=True)}


def pair_in(name: str) -> tuple[str, str]:
    role, _colon, segment = name.partition(":")
    return role, segment


def set_grants(
    actor: Actor, user: User, member: Member, grants: Iterable[tuple[str, str]], *, note: str = ""
) -> Membership:
    """Leaves the user with exactly these (role, segment) pairs at the member."""
    names = sorted({codename(role, segment) for role, segment in grants})
    with writing():
        membership, _created = Membership.objects.get_or_create(user=user, member=member)
        Grant.objects.filter(user=user, content_object=member).delete()
        permissions = Permission.objects.filter(content_type__app_label="accounts", codename__in=names)
        Grant.objects.bulk_create(Grant(user=user, content_object=member, permission=each) for each in permissions)
        summary, detail = _("Roles set"), {"roles": names}
        log.record(actor, "membership.roles_set", summary, membership, members=[member.code], note=note, detail=detail)
        return membership
