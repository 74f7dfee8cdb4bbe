import json
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core.staff.base import StaffAdmin
from core.staff.filters import DayFilter
from core.tables.columns import Kind
from core.web.menus import Section
from core.web.shown import Panel, Shown, shown
from operations.trades.columns import TRADE_COLUMNS
from operations.trades.listing import TERMS, by_reference, extra_terms
from operations.trades.models import Rejection, Trade
from operations.trades.story import story

# The give-up reference is known only to the two members. [1.4.2.6]
_MEMBERS_SECRETS = ("buyer_give_up", "seller_give_up")
_LABELS = {column.name: column.label for column in TRADE_COLUMNS}


class AboutTradesAdmin(StaffAdmin):
    """A large list, searched by the trade's id at its venue."""

    search_fields = ["trade__reference"]
    path_to_trade = "trade__"

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        return by_reference(queryset, search_term, self.path_to_trade) if search_term else queryset, False


@admin.register(Trade)
class TradeAdmin(AboutTradesAdmin):
    menu = (Section.TRADES, 10)
    in_search = True
    search_fields = ["reference"]
    uploads = ["trades"]
    path_to_trade = ""
    columns = [*TERMS, *shown(Trade, "buyer", "seller")]
    list_filter = ["segment", "venue", DayFilter.on("trade_date")]

    def panels(self, trade: Trade) -> list[Panel]:
        return [*story(trade), extra_terms(trade, _MEMBERS_SECRETS)]


def _as_received(rejection: Rejection) -> str:
    sent = json.loads(rejection.sent_json)
    return ", ".join(f"{name}={value}" for name, value in sent.items() if name not in _MEMBERS_SECRETS)


@admin.register(Rejection)
class RejectionAdmin(StaffAdmin):
    menu = (Section.TRADES, 15)
    columns = [
        *shown(Rejection, "reference", "venue_code", "business_date", "cause"),
        shown(Rejection, "field")[0].but(reads=lambda name: str(_LABELS.get(name, name))),
        *shown(Rejection, "article"),
    ]
    facts = [
        *columns,
        *shown(Rejection, "batch.received_at", "row"),
        Shown("sent", _("As received"), Kind.CODE, source=_as_received),
    ]
    list_filter = ["cause", DayFilter.on("business_date")]
    search_fields = ["=reference", "=venue_code"]
