"""The administrator's pages: links, limits, and a clearing member's automatic consent."""

from typing import Any

from django.db.models import Q, QuerySet, Value
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.tokens.models import Scope
from accounts.web.resources import Resource, resources
from core.actors import Actor
from core.web.actions import Action
from core.web.menus import Section
from core.web.shown import shown
from operations.giveups import forms, limits, links
from operations.giveups.columns import NUMBER, is_giver, only_for, with_name
from operations.giveups.models import ClearingConsent, GiveInLimit, GiveUpLink
from operations.giveups.suspensions import suspensions_of

LIMIT_TERMS = shown(GiveInLimit, "client", "instrument", "per_request", "per_day", "conditions")


class GiveUpResource(Resource):
    """Its list leads to the other give-up pages, and says so if the member cannot give or take."""

    scope = Scope.MOVES
    list_template = "giveups/above_list.html"

    def is_for(self, seat: Seat) -> bool:
        return seat.member.segments.filter(code__in=seat.segments(), has_give_up=True).exists()

    def list_context(self, seat: Seat) -> dict[str, Any]:
        pages = [each for each in resources() if isinstance(each, GiveUpResource) and not each.menu]
        return {
            "related_pages": [each for each in pages if each is not self and each.is_for(seat)],
            "is_enabled": links.is_enabled(seat.member),
            "suspensions": suspensions_of(seat.member, seat.segments()).select_related("segment"),
        }


def _between(seat: Seat, rows: QuerySet[Any]) -> QuerySet[Any]:
    return rows.filter(Q(origin=seat.member) | Q(destination=seat.member))


def _propose(actor: Actor, member: Member, other: Member, direction: str, link_reference: str) -> GiveUpLink:
    origin, destination = (member, other) if direction == "out" else (other, member)
    return links.enter_reference(actor, member, origin, destination, link_reference)


def _is_live_for(party: str) -> Any:
    return lambda actor, link: link.allows("end") and getattr(link, party).code == actor.member_code


class Links(GiveUpResource):
    name = "give-up-links"
    model = GiveUpLink
    title = _("Give-up links")
    intro = _("One administrator proposes a reference and the other agrees it. Each link works in one direction.")
    empty = _("There are no links yet. Your administrator can propose one to another member.")
    menu = (Section.TRADES, 35)
    scope = Scope.ACCOUNTS
    in_search = False
    columns = [
        NUMBER,
        *shown(GiveUpLink, "state", "origin", "destination", "link_reference=reference"),
        *only_for(is_giver, shown(GiveUpLink, "auto_send", "auto_send_limit")),
        *only_for(lambda link: not is_giver(link), shown(GiveUpLink, "auto_accept", "auto_accept_limit")),
    ]
    facts = [columns[1], *map(with_name, columns[2:4]), *columns[4:], *shown(GiveUpLink, "proposer", "created_at")]
    filter_by = ["state", "origin", "destination"]
    uploads = ["give-up-links"]
    create = Action("propose", _("Propose a link"), _propose, forms.ProposalForm, Role.ADMINISTER)
    tools = [
        Action(
            "enable",
            _("Enable give-ups"),
            lambda actor, member: links.set_enabled(actor, member, True),
            needs=Role.ADMINISTER,
            when=lambda _actor, member: not links.is_enabled(member),
            help=_("Your member will be able to send and take give-ups under the links that it has agreed."),
        ),
        Action(
            "disable",
            _("Disable give-ups"),
            lambda actor, member: links.set_enabled(actor, member, False),
            needs=Role.ADMINISTER,
            when=lambda _actor, member: links.is_enabled(member),
            help=_("Your member will neither send nor take give-ups, not even those already pending."),
            danger=True,
        ),
    ]
    row_actions = [
        Action("agree", _("Agree the reference"), links.agree, needs=Role.ADMINISTER, when=_is_live_for("invited")),
        Action(
            "sending",
            _("Set automatic sending"),
            links.set_sending,
            forms.SendingForm,
            Role.ADMINISTER,
            when=_is_live_for("origin"),
        ),
        Action(
            "acceptance",
            _("Set automatic acceptance"),
            links.set_acceptance,
            forms.AcceptanceForm,
            Role.ADMINISTER,
            when=_is_live_for("destination"),
            help=_("It applies to requests that arrive from now on, and needs no second person."),
        ),
        Action(
            "end",
            _("End the link"),
            links.end,
            needs=Role.ADMINISTER,
            help=_("Requests that are pending under it can no longer be accepted."),
            danger=True,
        ),
    ]

    def queryset(self, seat: Seat) -> QuerySet[Any]:
        return _between(seat, GiveUpLink.objects.annotate(reader_id=Value(seat.member.pk)))


class Limits(GiveUpResource):
    name = "give-in-limits"
    model = GiveInLimit
    title = _("Limits on give-ins")
    intro = _(
        "The written limits that you set on what you take, and those that other members set on you. "
        "A limit that names no third party, or no instrument, applies to all of them."
    )
    empty = _("There are no limits. As a destination, your administrator can set them.")
    scope = Scope.ACCOUNTS
    columns = [NUMBER, *shown(GiveInLimit, "state", "origin", "destination"), *LIMIT_TERMS]
    facts = [columns[1], *map(with_name, columns[2:4]), *LIMIT_TERMS]
    filter_by = ["state", "origin", "destination"]
    create = Action(
        "set",
        _("Set a limit"),
        limits.set_limit,
        forms.LimitForm,
        Role.ADMINISTER,
        help=_("The origin and the third party are notified, and the limit applies from then on."),
    )
    row_actions = [
        Action(
            "lift",
            _("Lift the limit"),
            limits.lift_limit,
            needs=Role.ADMINISTER,
            when=lambda actor, limit: limit.destination.code == actor.member_code,
        )
    ]

    def queryset(self, seat: Seat) -> QuerySet[GiveInLimit]:
        return _between(seat, GiveInLimit.objects.all())


class ClearingConsents(GiveUpResource):
    name = "clearing-consents"
    model = ClearingConsent
    title = _("Automatic acceptance as clearing member")
    empty = _("Your operators accept each give-in that you clear. Your administrator can make that automatic.")
    scope = Scope.ACCOUNTS
    has_page = False
    in_search = False
    columns = shown(ClearingConsent, "member", "auto_accept", "auto_accept_limit")
    create = Action(
        "set",
        _("Set automatic acceptance"),
        links.set_clearing_consent,
        forms.ClearingConsentForm,
        Role.ADMINISTER,
        help=_("It applies to requests that arrive from now on, and needs no second person."),
    )

    def is_for(self, seat: Seat) -> bool:
        return seat.member.kind == Member.Kind.GENERAL

    def queryset(self, seat: Seat) -> QuerySet[ClearingConsent]:
        return seat.own(ClearingConsent.objects.all(), "clearing_member", None)


RESOURCES = [Links(), Limits(), ClearingConsents()]
