from typing import Any

from allauth.mfa.models import Authenticator
from django.contrib import admin
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.people import appointments, forms, invitations, posts, staff
from accounts.people.columns import (
    APPOINTMENT_COLUMNS,
    INVITATION_COLUMNS,
    NUMBER,
    POST_COLUMNS,
    STATE,
    STATE_OF_ROW,
    with_roles,
)
from accounts.people.models import Appointment, Invitation
from accounts.users.models import Membership, User
from core.actors import Actor
from core.duties import Duty
from core.staff.base import StaffAdmin
from core.staff.pages import admin_url
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.forms import ReasonForm
from core.web.menus import Section
from core.web.shown import Panel, Shown, shown

TWO_PEOPLE = _("A second person from operations must approve it.")


def _invite_administrator(
    actor: Actor, _subject: None, member: Member, email: str, name: str, segments: list[str]
) -> object:
    grants = {(Role.ADMINISTER.value, segment) for segment in segments or member.segment_codes()}
    return invitations.invite(actor, member, email, name, grants)


INVITE_ADMINISTRATOR = Action(
    "invite_administrator",
    _("Invite a member's administrator"),
    _invite_administrator,
    forms.AdministratorForm,
    Duty.OPERATIONS,
    help=_("If the member already has one in those segments, a second person from operations must approve it."),
    done=_("Invitation sent"),
)
INVITE_STAFF = Action(
    "invite_staff",
    _("Invite chamber staff"),
    lambda actor, _subject, **values: invitations.invite_staff(actor, **values),
    forms.StaffInvitationForm,
    Duty.OPERATIONS,
    help=TWO_PEOPLE,
)


@admin.register(User)
class UserAdmin(StaffAdmin):
    menu = (Section.PEOPLE, 20)
    in_search = True
    ordering = ["-is_staff", "name"]
    columns = [
        *shown(User, "name", "email"),
        STATE,
        Shown("groups", _("Groups"), Kind.CHOICES, choices=Duty, source=staff.groups_of),
        Shown(
            "members",
            _("Members"),
            Kind.CODES,
            source=lambda user: sorted(post.member.code for post in user.memberships.all() if post.is_active),
        ),
        Shown("has_factor", _("Second factor"), Kind.FLAG),
        Shown("last_login", _("Last sign-in"), Kind.MOMENT),
    ]
    facts = columns[1:]
    list_filter = ["is_staff", "is_active"]
    search_fields = ["name", "email"]
    tools = [INVITE_STAFF, INVITE_ADMINISTRATOR]
    row_actions = [
        Action(
            "groups",
            _("Change the groups"),
            staff.set_groups,
            forms.GroupsForm,
            Duty.OPERATIONS,
            when=lambda _actor, user: user.is_staff,
            help=TWO_PEOPLE,
        ),
        Action(
            "reset_factor",
            _("Reset the second factor"),
            staff.reset_second_factor,
            ReasonForm,
            Duty.OPERATIONS,
            when=lambda actor, user: user.has_factor and user.pk != actor.user_id,
            help=_("Say how you checked who is asking. A second person from operations must approve it."),
            danger=True,
        ),
        Action(
            "deactivate",
            _("Deactivate"),
            staff.deactivate,
            ReasonForm,
            Duty.OPERATIONS,
            when=lambda _actor, user: user.is_staff and user.is_active,
            danger=True,
        ),
        Action(
            "reactivate",
            _("Reactivate"),
            staff.reactivate,
            needs=Duty.OPERATIONS,
            when=lambda _actor, user: user.is_staff and not user.is_active,
            help=TWO_PEOPLE,
        ),
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        has_factor = Exists(Authenticator.objects.filter(user=OuterRef("pk")))
        users = super().get_queryset(request).annotate(state=STATE_OF_ROW, has_factor=has_factor)
        return users.prefetch_related("groups", "memberships__member")

    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        """Django would filter by any column, which gives a password's hash away letter by letter."""
        return not lookup.startswith("password") and super().lookup_allowed(lookup, value, request)

    def panels(self, user: User) -> list[Panel]:
        member = Shown("member", _("Member"), link=admin_url)
        return [Panel(_("Members"), [member, *POST_COLUMNS[2:]], with_roles(user.memberships.select_related("member")))]


@admin.register(Membership)
class MembershipAdmin(StaffAdmin):
    menu = (Section.PEOPLE, 25)
    ordering = ["member__code", "user__name"]
    columns = [POST_COLUMNS[0], *shown(Membership, "member"), *POST_COLUMNS[1:]]
    facts = [POST_COLUMNS[0].but(link=lambda post: admin_url(post.user)), *columns[1:]]
    list_filter = ["is_active", "member"]
    search_fields = ["user__name", "user__email", "=member__code"]
    tools = [INVITE_ADMINISTRATOR]
    row_actions = [
        Action(
            "name_administrator",
            _("Make administrator"),
            posts.name_administrator,
            forms.SegmentsForm,
            Duty.OPERATIONS,
            when=lambda _actor, post: post.is_active,
            help=INVITE_ADMINISTRATOR.help,
        ),
        Action(
            "deactivate",
            _("Deactivate"),
            posts.deactivate,
            ReasonForm,
            Duty.OPERATIONS,
            when=lambda _actor, post: post.is_active,
            danger=True,
        ),
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Membership]:
        return with_roles(super().get_queryset(request))


@admin.register(Invitation)
class InvitationAdmin(StaffAdmin):
    menu = (Section.PEOPLE, 30)
    columns = [NUMBER, *shown(Invitation, "member"), *INVITATION_COLUMNS]
    facts = columns[1:]
    list_filter = ["state"]
    search_fields = ["name", "email", "=member__code"]
    tools = [INVITE_ADMINISTRATOR, INVITE_STAFF]
    row_actions = [
        Action(
            "renew",
            _("Send again"),
            invitations.renew,
            needs=Duty.OPERATIONS,
            help=_("A new link is sent, and the earlier one stops working."),
        ),
        Action("withdraw", _("Withdraw"), invitations.withdraw, needs=Duty.OPERATIONS, danger=True),
    ]


@admin.register(Appointment)
class AppointmentAdmin(StaffAdmin):
    menu = (Section.PEOPLE, 40)
    in_search = True
    columns = [NUMBER, *shown(Appointment, "membership.member"), *APPOINTMENT_COLUMNS]
    facts = [
        *columns[1:],
        Shown("on_record", _("Legal representative on record"), source="membership.member.legal_representative"),
        *shown(Appointment, "remark"),
    ]
    list_filter = ["state"]
    search_fields = ["membership__user__name", "=membership__member__code"]
    row_actions = [
        Action(
            "confirm",
            _("Confirm the appointment"),
            appointments.confirm,
            needs=Duty.OPERATIONS,
            help=_("From now on this person can sign for the member."),
            bulk=True,
        ),
        Action("refuse", _("Refuse"), appointments.refuse, ReasonForm, Duty.OPERATIONS, danger=True),
    ]
