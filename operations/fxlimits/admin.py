from dataclasses import replace

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from core.duties import Duty
from core.staff.base import StaffAdmin
from core.staff.reference import reference_actions
from core.web.actions import Action
from core.web.menus import Section
from core.web.shown import shown
from operations.fxlimits.loads import LIMIT_COLUMNS
from operations.fxlimits.models import FxLimit
from operations.fxlimits.services import remove_limit, save_limit

_SET, _CHANGE = reference_actions(
    FxLimit,
    _("Set a limit"),
    save_limit,
    LIMIT_COLUMNS,
    lambda limit: vars(limit) | {"clearing_member": limit.clearing_member.code, "member": limit.member.code},
    key=("clearing_member", "member", "currency"),
    duty=Duty.RISK,
)


@admin.register(FxLimit)
class FxLimitAdmin(StaffAdmin):
    menu = (Section.SETTLEMENT, 53)
    intro = _(
        "The most that a member may owe, net, on one date. A clearing member's FX guarantees are added to its "
        "limit; with neither, it can owe nothing."
    )
    columns = shown(FxLimit, "clearing_member", "member", "currency", "limit")
    uploads = ["fx-limits"]
    ordering = ["clearing_member__code", "member__code", "currency"]
    search_fields = ["=clearing_member__code", "=member__code"]
    create = replace(_SET, help=_("Type member codes. For a clearing member's own limit, leave the second empty."))
    row_actions = [_CHANGE, Action("remove", _("Remove the limit"), remove_limit, needs=Duty.RISK, danger=True)]
