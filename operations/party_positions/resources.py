from typing import Any

from django.db.models import Model, QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.web.resources import Resource
from core.web.menus import Section
from operations.party_positions import listing, queries
from operations.party_positions.models import ClosingPartyPosition, PartyPosition


class PartyPositions(Resource):
    name = "party-positions"
    model: type[Model] = PartyPosition
    title = _("Positions per grouped party")
    intro = listing.INTRO
    empty = _("No party grouped in an omnibus account has an open position.")
    menu: tuple[str, int] | None = (Section.ACCOUNTS, 45)
    has_page = False
    ordering = ["party_id", "instrument_id"]
    columns = listing.COLUMNS
    joins = listing.JOINS
    filter_by = ["segment", "member", "account", "party", "instrument"]
    list_template = "party_positions/when.html"

    def queryset(self, seat: Seat) -> QuerySet[Any]:
        return queries.current(seat.accounts())


class ClosingPartyPositions(PartyPositions):
    name = "closing-party-positions"
    model = ClosingPartyPosition
    title = _("Closing positions per grouped party")
    empty = _("Each day's positions are kept here when its session closes.")
    menu = None
    ordering = ["-business_date", *PartyPositions.ordering]
    columns = listing.CLOSING_COLUMNS
    filter_by = ["business_date", *PartyPositions.filter_by]

    def queryset(self, seat: Seat) -> QuerySet[Any]:
        return queries.at_closes(seat.accounts())


RESOURCES = [PartyPositions(), ClosingPartyPositions()]
