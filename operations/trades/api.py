"""What a venue calls."""

from dataclasses import asdict
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.rest.base import Endpoint, documented
from accounts.rest.serializers import record_serializer, shown_serializer
from accounts.rest.views import PAGING, page_serializer, paginate
from accounts.tokens.models import Scope
from core.web.shown import shown
from operations.trades.columns import TRADE_COLUMNS
from operations.trades.intake import Outcome, take_trades
from operations.trades.models import Cause, Rejection, Trade

LARGEST_BATCH = 5000

SentTrade = record_serializer("SentTrade", TRADE_COLUMNS)
AcceptedTrade = shown_serializer(
    "AcceptedTrade",
    shown(
        Trade,
        "trade_date",
        "trade_id=reference",
        "instrument",
        "quantity",
        "price",
        "settlement_date",
        "buyer",
        "seller",
    ),
)
RejectedTrade = shown_serializer(
    "RejectedTrade", shown(Rejection, "business_date", "trade_id=reference", "cause", "field", "article")
)


class VenueEndpoint(Endpoint):
    read_scope = scope = Scope.VENUE


class BatchSerializer(serializers.Serializer[Any]):
    trades = SentTrade(many=True, allow_empty=False, max_length=LARGEST_BATCH)  # type: ignore[call-arg]


class TradeOutcomeSerializer(serializers.Serializer[Any]):
    row = serializers.IntegerField()
    status = serializers.CharField(help_text="accepted, repeated, pending or rejected")
    number = serializers.IntegerField(allow_null=True, help_text="The chamber's number for the trade.")
    cause = serializers.CharField(allow_blank=True)
    field = serializers.CharField(allow_blank=True)
    article = serializers.CharField(allow_blank=True)
    message = serializers.CharField(allow_blank=True)


class BatchOutcomeSerializer(serializers.Serializer[Any]):
    results = TradeOutcomeSerializer(many=True)


class DayFilter(serializers.Serializer[Any]):
    date = serializers.DateField(required=False)


_DATE = OpenApiParameter("date", OpenApiTypes.DATE)


def _on_date(request: Request, field: str) -> dict[str, Any]:
    day = DayFilter(data=request.query_params)
    day.is_valid(raise_exception=True)
    return {field: day.validated_data["date"]} if day.validated_data else {}


class VenueTrades(VenueEndpoint):
    @documented(
        "venue-trades-list",
        {200: page_serializer("AcceptedTrade", AcceptedTrade)},
        parameters=[_DATE, *PAGING],
        tags=["venue"],
    )
    def get(self, request: Request) -> Response:
        trades = Trade.objects.filter(venue=self.caller.token.venue, **_on_date(request, "trade_date"))
        return paginate(self, trades.select_related("instrument", "buyer", "seller"), AcceptedTrade)

    @documented(
        "venue-trades-send", {200: BatchOutcomeSerializer}, writes=True, request=BatchSerializer, tags=["venue"]
    )
    def post(self, request: Request) -> Response:
        """Sends a batch of trades. Each has its own outcome, and one that is rejected stops no other."""
        batch, actor = BatchSerializer(data=request.data), self.caller.actor
        batch.is_valid(raise_exception=True)
        records = [record | {"venue": record["venue"] or actor.venue_code} for record in batch.validated_data["trades"]]

        def write() -> Response:
            outcomes: list[Outcome] = []
            take_trades(actor, enumerate(records, 1), outcomes.append)
            results = [asdict(each) | {"message": each.cause and str(Cause(each.cause).label)} for each in outcomes]
            return Response({"results": results})

        return self.once(write, pause_intake=True)


class VenueRejections(VenueEndpoint):
    @documented(
        "venue-rejections-list",
        {200: page_serializer("RejectedTrade", RejectedTrade)},
        parameters=[_DATE, *PAGING],
        tags=["venue"],
    )
    def get(self, request: Request) -> Response:
        rejections = Rejection.objects.filter(venue_code=self.caller.actor.venue_code)
        return paginate(self, rejections.filter(**_on_date(request, "business_date")), RejectedTrade)
