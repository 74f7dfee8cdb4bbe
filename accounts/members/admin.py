from functools import partial

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from accounts.members import services
from accounts.members.loads import MEMBER_COLUMNS, VENUE_COLUMNS
from accounts.members.models import Agreement, Authority, Member, Venue
from accounts.segments.models import SegmentCode
from core.duties import Duty
from core.staff.base import StaffAdmin
from core.staff.reference import reference_actions
from core.tables.columns import Kind, Record
from core.web.actions import Action
from core.web.forms import ReasonForm, model_form
from core.web.menus import Section
from core.web.shown import Panel, Shown, shown

SEGMENTS = Shown(
    "segments",
    _("Segments"),
    Kind.CHOICES,
    choices=SegmentCode,
    source=lambda firm: sorted(segment.code for segment in firm.segments.all()),
)


def _member_row(member: Member) -> Record:
    clearers = [] if member.is_clearing else [clearer.code for clearer in member.clearers()]
    return vars(member) | {"segments": member.segment_codes(), "clearing_members": clearers}


class FirmAdmin(StaffAdmin):
    ordering = ["code"]
    search_fields = ["=code", "name"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Member | Venue]:
        return super().get_queryset(request).prefetch_related("segments")


@admin.register(Member)
class MemberAdmin(FirmAdmin):
    menu = (Section.ACCOUNTS, 10)
    in_search = True
    columns = [*shown(Member, "code", "name", "nit", "kind", "status"), SEGMENTS]
    facts = [*columns, *shown(Member, "legal_representative", "email", "language")]
    uploads = ["members"]
    list_filter = ["kind", "status", "segments"]
    create, *row_actions = reference_actions(
        Member, _("Admit a member"), services.save_member, MEMBER_COLUMNS, _member_row
    )

    def panels(self, member: Member) -> list[Panel]:
        agreements = member.agreements.all() | member.cleared_agreements.all()
        return [Panel(_("Agreements"), shown(Agreement, "member", "clearing_member"), agreements)]


@admin.register(Agreement)
class AgreementAdmin(StaffAdmin):
    menu = (Section.ACCOUNTS, 15)
    intro = _("To add or end an agreement, open the non-clearing member and change its clearing members.")
    columns = shown(Agreement, "member", "member_name=member.name", "clearing_member")
    search_fields = ["=member__code", "=clearing_member__code"]


@admin.register(Venue)
class VenueAdmin(FirmAdmin):
    columns = [*shown(Venue, "code", "name", "email", "link_is_up"), SEGMENTS]
    uploads = ["venues"]
    create, change = reference_actions(
        Venue,
        _("Add a venue"),
        services.save_venue,
        VENUE_COLUMNS,
        lambda venue: vars(venue) | {"segments": SEGMENTS.value(venue)},
    )
    row_actions = [
        change,
        Action(
            "link_down",
            _("Mark the link as down"),
            partial(services.set_venue_link, is_up=False),
            ReasonForm,
            needs=Duty.OPERATIONS,
            when=lambda _actor, venue: venue.link_is_up,
            danger=True,
        ),
        Action(
            "link_up",
            _("Restore the link"),
            partial(services.set_venue_link, is_up=True),
            ReasonForm,
            needs=Duty.OPERATIONS,
            when=lambda _actor, venue: not venue.link_is_up,
        ),
    ]


_AUTHORITY_FIELDS = ["name", "email", "is_amv", "hears_of_annulments"]
AuthorityForm = model_form(Authority, _AUTHORITY_FIELDS)


@admin.register(Authority)
class AuthorityAdmin(StaffAdmin):
    columns = shown(Authority, *_AUTHORITY_FIELDS)
    create = Action("add", _("Add an authority"), services.save_authority, AuthorityForm, Duty.COMPLIANCE)
    row_actions = [Action("change", _("Change"), services.save_authority, AuthorityForm, Duty.COMPLIANCE)]
