from typing import Any, ClassVar

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core.staff.base import StaffAdmin
from core.staff.filters import DayFilter
from core.staff.pages import admin_url
from core.web.menus import Section
from core.web.shown import Shown, shown
from operations.journal.listing import AT_RISK, POSITION_COLUMNS, POSITION_JOINS
from operations.journal.models import ClosingPosition, Entry, Move, Position
from operations.journal.positions import standing
from operations.trades.admin import AboutTradesAdmin

TRADE = shown(Entry, "trade.reference")[0].but(link=lambda row: admin_url(row.trade))


@admin.register(Position)
class PositionAdmin(StaffAdmin):
    menu = (Section.TRADES, 30)
    intro = AT_RISK
    columns = POSITION_COLUMNS
    list_select_related = POSITION_JOINS
    list_filter: ClassVar[Any] = ["account__segment", "account__type"]
    search_fields = ["=account__member__code", "=account__code", "=instrument__code"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return standing(super().get_queryset(request))


@admin.register(ClosingPosition)
class ClosingPositionAdmin(PositionAdmin):
    menu = (Section.TRADES, 35)
    columns = [*shown(ClosingPosition, "business_date"), *POSITION_COLUMNS]
    list_filter = [DayFilter.on("business_date"), *PositionAdmin.list_filter]


@admin.register(Move)
class MoveAdmin(AboutTradesAdmin):
    menu = (Section.TRADES, 40)
    columns = [
        *shown(Move, "at", "kind", "member"),
        TRADE,
        *shown(Move, "side", "from_account"),
        shown(Move, "to_member=to_account.member")[0].but(label=_("To member")),
        *shown(Move, "to_account", "quantity", "needs_explanation"),
    ]
    facts = [
        *columns,
        *shown(Move, "business_date", "reference", "reason", "from_party", "to_party"),
        Shown("who", _("Who")),
        *shown(Move, "approved_by", "channel"),
    ]
    list_filter = ["kind", "needs_explanation", "segment", DayFilter.on("business_date")]


@admin.register(Entry)
class EntryAdmin(AboutTradesAdmin):
    menu = (Section.TRADES, 50)
    columns = [
        *shown(Entry, "business_date", "kind"),
        TRADE,
        *shown(Entry, "member", "account", "instrument", "side", "quantity", "price"),
    ]
    list_filter = ["kind", "segment", DayFilter.on("business_date")]
