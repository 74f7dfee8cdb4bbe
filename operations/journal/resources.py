from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.segments.models import Session
from accounts.web.resources import Resource
from core.web.menus import Section
from core.web.shown import Shown, shown
from operations.journal.listing import (
    AT_RISK,
    MOVE_JOINS,
    MOVE_ROUTE,
    POSITION_COLUMNS,
    POSITION_JOINS,
    readable_reference,
)
from operations.journal.models import ClosingPosition, Move, Position
from operations.journal.positions import standing
from operations.trades.listing import trade_key
from operations.trades.resources import AboutTrades


class Positions(Resource):
    name = "positions"
    model: type[Position | ClosingPosition] = Position
    title = _("Positions")
    intro = AT_RISK
    empty = _("No account has an open position. Positions appear as trades are accepted.")
    menu = (Section.TRADES, 40)
    has_page = False
    ordering = ["account_id", "instrument_id"]
    columns = POSITION_COLUMNS
    joins = POSITION_JOINS
    filter_by = ["segment", "member", "account", "instrument"]

    def queryset(self, seat: Seat) -> QuerySet[Position | ClosingPosition]:
        return standing(seat.by_account(self.model.objects.all()))


class ClosingPositions(Positions):
    name = "closing-positions"
    model = ClosingPosition
    title = _("Closing positions")
    empty = _("Each day's positions are kept here when its session closes.")
    menu = (Section.TRADES, 45)
    ordering = ["-business_date", *Positions.ordering]
    columns = [*shown(ClosingPosition, "business_date"), *POSITION_COLUMNS]
    report_by = "business_date"
    filter_by = ["business_date", *Positions.filter_by]

    def queryset(self, seat: Seat) -> QuerySet[Position | ClosingPosition]:
        # The index starts with the date: without the dates, every member's rows are read in search of this one's.
        days = set(Session.objects.exclude(closed_at=None).values_list("business_date", flat=True))
        return super().queryset(seat).filter(business_date__in=days)


class Moves(AboutTrades):
    name = "moves"
    model = Move
    title = _("Moves")
    empty = _("Allocations, transfers and every other move out of your accounts are listed here.")
    menu = (Section.TRADES, 50)
    ordering = ["-business_date", "-pk"]
    columns = [
        *shown(Move, "business_date", "kind"),
        *trade_key(Move),
        *shown(Move, "trade.instrument"),
        *MOVE_ROUTE,
        *shown(Move, "needs_explanation", "reason"),
        shown(Move, "reference")[0].but(reads=readable_reference),
        Shown("who", _("Who"), source=lambda move: move.who_for(move.member.code)),
    ]
    joins = [*MOVE_JOINS, "member"]
    report_by = "business_date"
    filter_by = ["business_date", "kind", "from_account", "needs_explanation"]

    def queryset(self, seat: Seat) -> QuerySet[Move]:
        return seat.own(Move.objects.all())


RESOURCES = [Positions(), ClosingPositions(), Moves()]
