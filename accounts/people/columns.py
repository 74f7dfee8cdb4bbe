"""What the portal and the admin both show of people."""

from django.db import models
from django.db.models import Case, Prefetch, QuerySet, Value, When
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


def with_roles(posts: QuerySet[Membership]) -> QuerySet[Membership]:
    """What the columns below need, in a fixed number of queries."""
    return posts.annotate(state=STATE_OF_ROW).prefetch_related(
        Prefetch("user__grant_set", Grant.objects.select_related("permission")),
        Prefetch("appointments", Appointment.objects.filter(state=Appointment.State.PENDING)),
    )


def held(post: Membership) -> rights.Grants:
    grants = post.user.grant_set.all()
    return {pair_in(grant.permission.codename) for grant in grants if grant.content_object_id == post.member_id}


def unconfirmed(post: Membership) -> rights.Grants:
    return {pair for appointment in post.appointments.all() for pair in appointment.grants}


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
