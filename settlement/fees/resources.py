from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.web.resources import Resource
from core.web.menus import Section
from core.web.shown import Panel
from operations.charges.models import Charge
from settlement.fees.columns import CHARGE_COLUMNS, DOWNLOAD, STATEMENT_COLUMNS, TARIFF_COLUMNS, statement_panels
from settlement.fees.models import FeeStatement, Tariff
from settlement.fees.tariffs import with_tariff


def _links_to(*lists: type[Resource]) -> dict[str, Any]:
    """Only the statements are in the menu, so the three lists lead to each other."""
    return {"tools": [(each.title, reverse(f"{each.name}-list")) for each in lists], "tools_are_links": True}


class FeeStatements(Resource):
    name = "fee-statements"
    model = FeeStatement
    title = _("Fee statements")
    empty = _("A statement is issued early each month, if you owe a fee for the month before.")
    menu = (Section.SETTLEMENT, 80)
    columns = STATEMENT_COLUMNS
    joins = ["member"]
    ordering = ["-month"]
    filter_by = ["issued_on"]
    report_by = "issued_on"
    in_search = False
    row_actions = [DOWNLOAD]

    def queryset(self, seat: Seat) -> QuerySet[FeeStatement]:
        return seat.own(FeeStatement.objects.all(), segment=None)

    def panels(self, seat: Seat, statement: FeeStatement) -> list[Panel]:
        return statement_panels(statement)

    def list_context(self, seat: Seat) -> dict[str, Any]:
        return _links_to(Charges, Tariffs)


class Charges(Resource):
    name = "charges"
    model = Charge
    title = _("Charges")
    intro = _("Each charge is billed in the statement of its month. One with no tariff is billed once it has one.")
    empty = _("Position transfers and give-ups of older trades are charged here as they are booked.")
    has_page = False
    in_search = False
    columns = CHARGE_COLUMNS
    filter_by = ["business_date", "concept", "segment"]
    report_by = "business_date"

    def queryset(self, seat: Seat) -> QuerySet[Any]:
        return with_tariff(seat.own(Charge.objects.all()))

    def list_context(self, seat: Seat) -> dict[str, Any]:
        return _links_to(FeeStatements, Tariffs)


class Tariffs(Resource):
    name = "tariffs"
    model = Tariff
    title = _("Tariffs")
    intro = _("In pesos. A tariff holds from its date until the next one. A unit is a contract, a share or a dollar.")
    empty = _("The chamber has not published a tariff for your segments.")
    has_page = False
    in_search = False
    columns = TARIFF_COLUMNS
    ordering = ["segment_id", "concept", "-valid_from"]
    filter_by = ["concept", "segment"]

    def queryset(self, seat: Seat) -> QuerySet[Tariff]:
        """The same for every member."""
        return Tariff.objects.filter(segment__in=seat.segments())

    def list_context(self, seat: Seat) -> dict[str, Any]:
        return _links_to(FeeStatements, Charges)


RESOURCES = [FeeStatements(), Charges(), Tariffs()]
