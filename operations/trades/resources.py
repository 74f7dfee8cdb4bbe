from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.members.models import Member
from accounts.web.resources import Resource
from core.web.menus import Section
from core.web.shown import Panel, shown
from operations.journal.models import Entry
from operations.trades.listing import TERMS, by_reference, extra_terms, trade_key
from operations.trades.models import Trade
from operations.trades.story import story


class AboutTrades(Resource):
    """A list whose rows each belong to a trade, and lead to its story."""

    has_page = False
    in_search = False
    search = ["trade__reference"]

    def searched(self, rows: QuerySet[Any], text: str) -> QuerySet[Any]:
        return by_reference(rows, text)


class TradeSides(AboutTrades):
    name = "trade-sides"
    model = Entry
    title = _("Trades")
    empty = _("Your side of each trade appears here as soon as the chamber accepts it.")
    menu = (Section.TRADES, 20)
    ordering = ["-business_date", "-pk"]
    columns = [
        *trade_key(Entry)[:2],
        shown(Entry, "trade_date=business_date")[0].but(label=_("Trade date")),
        *shown(Entry, "segment", "instrument", "side", "quantity", "price", "account", "trade.settlement_date"),
        *shown(Entry, "annulled_on=trade.annulment.business_date"),
    ]
    report_by = "trade_date"
    filter_by = ["trade_date", "segment", "instrument", "side", "account"]

    def queryset(self, seat: Seat) -> QuerySet[Entry]:
        return seat.own(Entry.objects.filter(kind=Entry.Kind.ACCEPTANCE))


class ClearedSides(TradeSides):
    name = "cleared-trade-sides"
    title = _("Trades cleared for others")
    empty = _("Trades accepted into the accounts that you clear for non-clearing members appear here.")
    menu = (Section.TRADES, 25)
    columns = [*TradeSides.columns, *shown(Entry, "member")]
    filter_by = ["member", *TradeSides.filter_by]

    def is_for(self, seat: Seat) -> bool:
        return seat.member.kind == Member.Kind.GENERAL

    def queryset(self, seat: Seat) -> QuerySet[Entry]:
        cleared = list(seat.member.cleared_agreements.values_list("member", flat=True))
        return seat.by_account(Entry.objects.filter(kind=Entry.Kind.ACCEPTANCE, member__in=cleared))


class Trades(Resource):
    """Any trade that has passed through the member's accounts, by give-up or position transfer too."""

    name = "trades"
    model = Trade
    title = _("Trades")
    empty = TradeSides.empty
    columns = TERMS
    filter_by = ["trade_date", "segment", "instrument"]
    search = ["reference"]

    def queryset(self, seat: Seat) -> QuerySet[Trade]:
        return Trade.objects.filter(Exists(seat.by_account(Entry.objects.filter(trade=OuterRef("pk")))))

    def searched(self, rows: QuerySet[Any], text: str) -> QuerySet[Any]:
        return by_reference(rows, text, "")

    def panels(self, seat: Seat, trade: Trade) -> list[Panel]:
        firms = {"buyer": trade.buyer_id, "seller": trade.seller_id}
        others = tuple(side for side, member_id in firms.items() if member_id != seat.member.pk)
        return [*story(trade, seat), extra_terms(trade, others)]

    @property
    def list_url(self) -> str:
        return TradeSides().list_url


RESOURCES = [TradeSides(), ClearedSides(), Trades()]
