from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.people import appointments, columns, invitations, posts, rights
from accounts.people.forms import EvidenceForm, InvitationForm, RolesForm
from accounts.people.models import Appointment, Invitation
from accounts.segments.models import SegmentCode
from accounts.tokens.models import Scope
from accounts.users.models import Membership
from accounts.web.resources import Resource
from core.actors import Actor
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.menus import Section
from core.web.shown import Panel, Shown, shown

_BY_SEGMENT = [
    Shown("segment", _("Segment"), Kind.CHOICE, choices=SegmentCode),
    Shown("roles", _("Roles"), Kind.CHOICES, choices=Role, reads=rights.roles_in_words),
    Shown("unconfirmed", _("Awaiting confirmation"), Kind.CHOICES, choices=Role, reads=rights.roles_in_words),
]


class PeopleResource(Resource):
    needs = Role.ADMINISTER
    scope = Scope.PEOPLE


class Users(PeopleResource):
    """Nothing of the account itself is shown, such as its last sign-in: the person may work elsewhere too."""

    name = "users"
    model = Membership
    title = _("Users")
    empty = _("There are no users yet. Invite the first.")
    menu = (Section.PEOPLE, 20)
    columns = columns.POST_COLUMNS
    facts = [*columns[1:3], *shown(Membership, "created_at")]
    ordering = ["-is_active", "user__name", "pk"]
    filter_by = ["state"]
    search = ["user__name__icontains", "user__email__icontains"]
    row_actions = [
        Action(
            "roles",
            _("Change the roles"),
            lambda actor, post, **roles: posts.set_roles(actor, post, roles),
            RolesForm,
            Role.ADMINISTER,
            when=lambda _actor, post: post.is_active,
        ),
        Action(
            "deactivate",
            _("Deactivate"),
            posts.deactivate,
            needs=Role.ADMINISTER,
            when=lambda _actor, post: post.is_active,
            help=_("Their access to this member ends at once. Their tokens and any power to sign are revoked."),
            danger=True,
        ),
        Action(
            "reactivate",
            _("Reactivate"),
            posts.reactivate,
            needs=Role.ADMINISTER,
            when=lambda _actor, post: not post.is_active,
            help=_("They get back the roles shown here."),
        ),
    ]

    def queryset(self, seat: Seat) -> QuerySet[Membership]:
        return columns.with_roles(seat.own(Membership.objects.all(), segment=None))

    def heading(self, post: Membership) -> str:
        return post.user.name

    def panels(self, seat: Seat, post: Membership) -> list[Panel]:
        kinds = {"roles": columns.held(post), "unconfirmed": columns.unconfirmed(post)}
        rows = [
            {"segment": segment}
            | {kind: [role for role in Role.values if (role, segment) in grants] for kind, grants in kinds.items()}
            for segment in rights.segments_in(kinds["roles"] | kinds["unconfirmed"])
        ]
        return [Panel(_("Roles by segment"), _BY_SEGMENT, rows, name="segments")]

    def list_context(self, seat: Seat) -> dict[str, Any]:
        return {"tools": [(_("Invite a user"), reverse("invitations-new"))]}


def _invite(actor: Actor, member: Member, email: str, name: str, **roles: list[str]) -> object:
    grants = {(role, segment) for segment, listed in roles.items() for role in listed}
    return invitations.invite(actor, member, email, name, grants)


class Invitations(PeopleResource):
    name = "invitations"
    model = Invitation
    title = _("Invitations")
    empty = _("Invite a colleague, and they will get an email with a link to join.")
    menu = (Section.PEOPLE, 30)
    columns = [columns.NUMBER, *columns.INVITATION_COLUMNS]
    facts = columns[1:]
    filter_by = ["state"]
    search = ["name__icontains", "email__icontains"]
    create = Action(
        "invite",
        _("Invite a user"),
        _invite,
        InvitationForm,
        Role.ADMINISTER,
        done=_("The invitation is on its way. The person will be among your users once they accept it."),
    )
    row_actions = [
        Action(
            "renew",
            _("Send again"),
            invitations.renew,
            needs=Role.ADMINISTER,
            help=_("A new link is sent, and the earlier one stops working."),
        ),
        Action("withdraw", _("Withdraw"), invitations.withdraw, needs=Role.ADMINISTER, danger=True),
    ]

    def queryset(self, seat: Seat) -> QuerySet[Invitation]:
        return seat.own(Invitation.objects.all(), segment=None)


class Appointments(PeopleResource):
    name = "appointments"
    model = Appointment
    title = _("Signatories' appointments")
    intro = _("An authorised signatory or a legal representative can act only once the chamber confirms them.")
    empty = _("Give a user one of those roles, and the request to confirm them will appear here.")
    menu = (Section.PEOPLE, 40)
    columns = [columns.NUMBER, *columns.APPOINTMENT_COLUMNS]
    facts = [*columns[1:], *shown(Appointment, "remark")]
    filter_by = ["state"]
    search = ["membership__user__name__icontains"]
    row_actions = [Action("attach", _("Attach evidence"), appointments.attach, EvidenceForm, Role.ADMINISTER)]

    def queryset(self, seat: Seat) -> QuerySet[Appointment]:
        return seat.own(Appointment.objects.all(), "membership__member", None)


RESOURCES = [Users(), Invitations(), Appointments()]
