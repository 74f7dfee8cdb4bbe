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


def set_grants(actor: Actor, user: User, member: Member, grants: Iterable[tuple[str, str]]) -> Membership:
    """Leaves the user with exactly these (role, segment) pairs at the member."""
    names = sorted({codename(role, segment) for role, segment in grants})
    with writing():
        membership, _created = Membership.objects.get_or_create(user=user, member=member)
        Grant.objects.filter(user=user, content_object=member).delete()
        permissions = Permission.objects.filter(content_type__app_label="accounts", codename__in=names)
        Grant.objects.bulk_create(Grant(user=user, content_object=member, permission=each) for each in permissions)
        detail = {"roles": names}
        log.record(actor, "membership.roles_set", _("Roles set"), membership, members=[member.code], detail=detail)
        return membership
