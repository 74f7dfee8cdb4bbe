from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.web.resources import Resource
from core.web.menus import Section
from core.web.shown import Panel
from settlement.guarantees.columns import COLUMNS, INDICATION, JOINS, MOVEMENT_COLUMNS, guarantee_panels
from settlement.guarantees.models import Guarantee, GuaranteeMovement


class Guarantees(Resource):
    name = "guarantees"
    model = Guarantee
    title = _("Guarantees")
    intro = INDICATION
    empty = _("An account appears here once it requires a guarantee or has one posted.")
    menu = (Section.SETTLEMENT, 20)
    columns = COLUMNS
    joins = JOINS
    ordering = ["-shortfall", "-required", "pk"]
    filter_by = ["state", "segment", "member", "account"]
    in_search = False
    detail_template = "guarantees/guarantee.html"

    def queryset(self, seat: Seat) -> QuerySet[Guarantee]:
        return seat.by_account(Guarantee.objects.all())

    def panels(self, seat: Seat, guarantee: Guarantee) -> list[Panel]:
        return guarantee_panels(guarantee)

    def page_context(self, seat: Seat, guarantee: Guarantee) -> dict[str, Any]:
        return {"indication": INDICATION, "must_cover": guarantee.state == Guarantee.State.SHORT}


class GuaranteeMovements(Resource):
    name = "guarantee-movements"
    model = GuaranteeMovement
    title = _("Guarantee movements")
    empty = _("The chamber records here each deposit, withdrawal and return of your guarantees.")
    menu = (Section.SETTLEMENT, 22)
    has_page = False
    in_search = False
    columns = MOVEMENT_COLUMNS
    filter_by = ["business_date", "kind", "segment", "account"]
    report_by = "business_date"

    def queryset(self, seat: Seat) -> QuerySet[GuaranteeMovement]:
        return seat.by_account(GuaranteeMovement.objects.all(), "guarantee__account")


RESOURCES = [Guarantees(), GuaranteeMovements()]
