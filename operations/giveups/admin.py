"""Staff watch give-ups and may suspend give-ins. They never see a shared reference."""

from typing import Any

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from accounts.segments.models import SegmentCode
from core.duties import Duty
from core.staff.base import StaffAdmin
from core.staff.pages import admin_url
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.forms import ReasonForm
from core.web.menus import Section
from core.web.shown import Panel, Shown, shown
from operations.giveups import columns as parts
from operations.giveups import suspensions
from operations.giveups.columns import NUMBER
from operations.giveups.forms import SuspensionForm
from operations.giveups.links import is_enabled
from operations.giveups.models import ClientNotice, GiveInLimit, GiveInSuspension, GiveUp, GiveUpLink
from operations.giveups.setup_resources import LIMIT_TERMS

_BY_MEMBER = ["=origin__code", "=destination__code"]


@admin.register(GiveUp)
class GiveUpAdmin(StaffAdmin):
    menu = (Section.TRADES, 52)
    in_search = True
    columns = [NUMBER, parts.STATE, parts.AWAITED, parts.DAY, parts.ORIGIN, parts.DESTINATION, *parts.TERMS]
    facts = [
        *columns[1:4],
        *map(parts.with_name, (parts.ORIGIN, parts.DESTINATION, parts.CLEARER)),
        parts.TERMS[0].but(link=lambda give_up: admin_url(give_up.trade)),
        *(*parts.TERMS[1:], *parts.ORIGIN_DETAILS, *parts.DESTINATION_DETAILS, *parts.DETAILS),
    ]
    list_select_related = ["clearer"]
    list_filter = ["state", "segment", "has_fee"]
    search_fields = [*_BY_MEMBER, "=trade__reference"]

    def panels(self, give_up: GiveUp) -> list[Panel]:
        columns = [NUMBER.but(link=admin_url), *ClientNoticeAdmin.columns[1:]]
        return [Panel(_("Notices to the third party"), columns, give_up.client_notices.order_by("pk"))]


def _suspended_in(suspension: GiveInSuspension) -> Any:
    return SegmentCode(suspension.segment_id).label if suspension.segment_id else _("Every segment")


@admin.register(GiveInSuspension)
class GiveInSuspensionAdmin(StaffAdmin):
    menu = (Section.SETTLEMENT, 75)
    intro = _("A suspended member neither takes give-ins nor clears them for others. It may still send give-ups.")
    columns = [
        NUMBER,
        *shown(GiveInSuspension, "state", "member"),
        Shown("segment", _("Segment"), source=_suspended_in),
        *shown(GiveInSuspension, "breach", "created_at"),
    ]
    facts = [columns[1], parts.with_name(columns[2]), *columns[3:]]
    list_filter = ["state"]
    search_fields = ["=member__code"]
    create = Action(
        "add",
        _("Suspend a member's give-ins"),
        lambda actor, _subject, **terms: suspensions.suspend(actor, **terms),
        SuspensionForm,
        Duty.RISK,
        danger=True,
    )
    row_actions = [Action("lift", _("Lift the suspension"), suspensions.lift, ReasonForm, Duty.RISK)]


@admin.register(GiveUpLink)
class GiveUpLinkAdmin(StaffAdmin):
    menu = (Section.TRADES, 53)
    intro = _("Members' administrators keep these. The shared reference is known only to the two members.")
    columns = [NUMBER, *shown(GiveUpLink, "state", "origin", "destination", "auto_send", "auto_accept", "created_at")]
    facts = [*columns[1:], *shown(GiveUpLink, "auto_send_limit", "auto_accept_limit", "proposer")]
    list_filter = ["state"]
    search_fields = _BY_MEMBER

    def panels(self, link: GiveUpLink) -> list[Panel]:
        members: list[Any] = [
            {"member": each, "is_enabled": is_enabled(each)} for each in (link.origin, link.destination)
        ]
        switch_columns = [
            Shown("member", _("Member")),
            Shown("is_enabled", _("Give-ups enabled"), Kind.FLAG),
        ]
        limits = GiveInLimit.objects.filter(origin=link.origin, destination=link.destination).order_by("pk")
        return [
            Panel(_("Members"), switch_columns, members),
            Panel(_("Limits on give-ins"), [NUMBER.but(link=admin_url), *GiveInLimitAdmin.columns[1:]], limits),
        ]


@admin.register(GiveInLimit)
class GiveInLimitAdmin(StaffAdmin):
    menu = None
    intro = _("A limit that names no third party, or no instrument, applies to all of them.")
    columns = [NUMBER, *shown(GiveInLimit, "state", "origin", "destination"), *LIMIT_TERMS]
    facts = [columns[1], *map(parts.with_name, columns[2:4]), *LIMIT_TERMS]
    search_fields = _BY_MEMBER


@admin.register(ClientNotice)
class ClientNoticeAdmin(StaffAdmin):
    menu = None
    columns = [NUMBER, *shown(ClientNotice, "state", "topic", "member", "client", "created_at")]
    facts = [*columns[1:], shown(ClientNotice, "give_up")[0].but(link=lambda notice: admin_url(notice.give_up))]
    list_filter = ["state", "topic"]
    search_fields = ["=member__code"]
    detail_template = "giveups/notice.html"
