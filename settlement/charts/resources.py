"""The figures behind the charts, for exports, scheduled reports and the API."""

from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.segments.models import SegmentCode
from accounts.web.resources import Resource
from core.tables.columns import Kind
from core.web.shown import Shown, shown
from settlement.charts.models import LimitPoint, PositionPoint


class History(Resource):
    empty = _("Figures are kept here as each session closes.")
    has_page = False
    in_search = False
    ordering = ["-business_date", "pk"]
    report_by = "business_date"

    def list_context(self, seat: Seat) -> dict[str, Any]:
        return {"back": reverse("charts"), "kind": _("Charts")}


class PositionHistory(History):
    name = "position-history"
    model = PositionPoint
    title = _("Total position at each close")
    columns = shown(PositionPoint, "business_date", "instrument.segment", "instrument", "long", "short")
    filter_by = ["business_date", "segment", "instrument"]

    def queryset(self, seat: Seat) -> QuerySet[PositionPoint]:
        return seat.own(PositionPoint.objects.all(), segment="instrument__segment")


class LimitHistory(History):
    name = "fx-limit-history"
    model = LimitPoint
    title = _("FX limit use at each close")
    segment = SegmentCode.FX
    columns = [
        *shown(LimitPoint, "business_date", "currency", "limit", "debt"),
        Shown("use", _("Limit used (%)"), Kind.NUMBER, shown_places=1),
    ]
    filter_by = ["business_date", "currency"]

    def queryset(self, seat: Seat) -> QuerySet[LimitPoint]:
        points = seat.own(LimitPoint.objects.all(), segment=None)
        return points if SegmentCode.FX in seat.segments() else points.none()


RESOURCES = [PositionHistory(), LimitHistory()]
