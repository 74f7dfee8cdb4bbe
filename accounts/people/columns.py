"""What the portal and the admin both show of people."""

from typing import Any

from django.db import models
from django.db.models import Case, OuterRef, Prefetch, QuerySet, Subquery, Value, When
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.people import rights
from accounts.people.models import Appointment, Invitation
from accounts.segments.models import SegmentCode
from accounts.users.grants import pair_in
from accounts.users.models import Grant, Membership
from core.tables.columns import Kind
from core.web.shown import Shown, shown


class State(models.TextChoices):
    ACTIVE = "active", pgettext_lazy("user", "Active")
    INACTIVE = "inactive", pgettext_lazy("user", "Deactivated")


STATE_OF_ROW = Case(When(is_active=True, then=Value(State.ACTIVE.value)), default=Value(State.INACTIVE.value))


class _Joined(models.Aggregate):
    """Texts joined by commas. An operator has sixteen grants, and a model for each made the list slow."""

    function = "GROUP_CONCAT"
    template = "%(function)s(%(expressions)s, ',')"

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        return self.as_sql(compiler, connection, function="STRING_AGG")


def with_roles(posts: QuerySet[Membership]) -> QuerySet[Membership]:
    """What the columns below need, in a fixed number of queries."""
    grants = Grant.objects.filter(user=OuterRef("user"), content_object=OuterRef("member")).values("user")
    pending = Appointment.objects.filter(state=Appointment.State.PENDING)
    return posts.annotate(
        state=STATE_OF_ROW, role_names=Subquery(grants.annotate(names=_Joined("permission__codename")).values("names"))
    ).prefetch_related(Prefetch("appointments", pending, to_attr="pending_appointments"))


def held(post: Any) -> rights.Grants:
    return {pair_in(name) for name in post.role_names.split(",")} if post.role_names else set()


def unconfirmed(post: Any) -> rights.Grants:
    return {pair for appointment in post.pending_appointments for pair in appointment.grants}


def _invited_as(invitation: Invitation) -> str:
    return rights.in_words(invitation.grants) if invitation.member_id else rights.groups_in_words(invitation.rights)


NUMBER = Shown("number", _("Number"), Kind.CODE)
STATE = Shown("state", _("State"), Kind.CHOICE, choices=State)
POST_COLUMNS = [
    *shown(Membership, "user.name", "user.email"),
    STATE,
    Shown("roles", _("Roles"), source=lambda post: rights.in_words(held(post))),
    Shown("unconfirmed", _("Awaiting confirmation"), source=lambda post: rights.in_words(unconfirmed(post))),
]
INVITATION_COLUMNS = [
    *shown(Invitation, "state", "name", "email"),
    Shown("roles", _("Roles"), source=_invited_as),
    *shown(Invitation, "expires_at"),
]
APPOINTMENT_COLUMNS = [
    *shown(Appointment, "state", "membership.user.name", "membership.user.email", "role"),
    Shown("segments", _("Segments"), Kind.CHOICES, choices=SegmentCode),
    *shown(Appointment, "created_at"),
]
