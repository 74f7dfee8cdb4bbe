"""What Deceval calls, and what a venue may ask about its loans."""

from typing import Any

from django.db.models import F
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.rest.base import Endpoint, documented
from accounts.rest.serializers import record_serializer, shown_serializer
from accounts.rest.views import PAGING, page_serializer, paginate
from accounts.tokens.models import Scope
from core.tables.columns import Kind
from core.web.shown import Shown, joins_for, shown
from operations.equities import columns
from operations.equities.instructions import acknowledge
from operations.equities.loads import REPORT_COLUMNS
from operations.equities.models import Instruction, Leg, LegKind, Loan
from operations.equities.reports import take_reports
from operations.journal.models import Part
from operations.trades.api import LARGEST_BATCH, DayFilter, VenueEndpoint
from operations.trades.listing import trade_key

_TAGS = ["depository"]
_DELIVERY_COLUMNS = [
    *trade_key(Part, linked=False),
    Shown("leg", "Leg", Kind.CHOICE, choices=LegKind),
    *shown(Part, "instrument", "side", "quantity", "member", "account", "account.investor_number", "party"),
    *shown(Part, "party_investor_number=party.investor_number"),
]
_LOAN_COLUMNS = [
    *columns.LOAN_TERMS,
    *shown(Loan, "buyer", "seller", "cause"),
    Shown("number", "The chamber's number for the trade, once accepted.", Kind.CODE, source="trade_id"),
]
QueuedInstruction = shown_serializer("DecevalInstruction", [*columns.INSTRUCTION_COLUMNS, *columns.INSTRUCTION_DETAILS])
DuePart = shown_serializer("DecevalDelivery", _DELIVERY_COLUMNS)
VenueLoan = shown_serializer("VenueLoan", _LOAN_COLUMNS)
SentReport = record_serializer("DecevalReport", REPORT_COLUMNS)


class DepositoryEndpoint(Endpoint):
    read_scope = scope = Scope.DEPOSITORY


class QueueQuery(serializers.Serializer[Any]):
    after = serializers.IntegerField(default=0, min_value=0, max_value=2**62)
    limit = serializers.IntegerField(default=100, min_value=1, max_value=1000)


class DecevalQueueSerializer(serializers.Serializer[Any]):
    results = QueuedInstruction(many=True)


class DecevalQueue(DepositoryEndpoint):
    @documented("depository-instructions-list", {200: DecevalQueueSerializer}, parameters=[QueueQuery], tags=_TAGS)
    def get(self, request: Request) -> Response:
        """The instructions not yet acknowledged, oldest first. Carry them out in that order."""
        query = QueueQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        queued = Instruction.objects.filter(state=Instruction.State.QUEUED, pk__gt=query.validated_data["after"])
        page = queued.select_related(*columns.TERMS_JOINS).order_by("pk")[: query.validated_data["limit"]]
        return Response({"results": QueuedInstruction(page, many=True).data})


class InstructionIdsSerializer(serializers.Serializer[Any]):
    ids = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**62), allow_empty=False, max_length=1000
    )


class DecevalCountsSerializer(serializers.Serializer[Any]):
    applied = serializers.IntegerField()
    repeated = serializers.IntegerField(help_text="Heard before, and ignored.")


class Acknowledgements(DepositoryEndpoint):
    @documented(
        "depository-instructions-acknowledge",
        {200: DecevalCountsSerializer},
        writes=True,
        request=InstructionIdsSerializer,
        tags=_TAGS,
    )
    def post(self, request: Request) -> Response:
        """Takes instructions off the queue."""
        body = InstructionIdsSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        ids = set(body.validated_data["ids"])

        def write() -> Response:
            taken = acknowledge(self.caller.actor, ids)
            return Response({"applied": taken, "repeated": len(ids) - taken})

        return self.once(write)


class DecevalReportsSerializer(serializers.Serializer[Any]):
    reports = SentReport(many=True, allow_empty=False, max_length=LARGEST_BATCH)  # type: ignore[call-arg]


class Reports(DepositoryEndpoint):
    @documented(
        "depository-reports-send",
        {200: DecevalCountsSerializer},
        writes=True,
        request=DecevalReportsSerializer,
        tags=_TAGS,
    )
    def post(self, request: Request) -> Response:
        """Applies status reports in the order given, all or none."""
        body = DecevalReportsSerializer(data=request.data)
        body.is_valid(raise_exception=True)

        def write() -> Response:
            counts = take_reports(self.caller.actor, enumerate(body.validated_data["reports"], 1)).counts
            return Response({outcome: counts[outcome] for outcome in ("applied", "repeated")})

        return self.once(write, pause_intake=True)


class DueQuery(serializers.Serializer[Any]):
    date = serializers.DateField()


class DueDeliveries(DepositoryEndpoint):
    @documented(
        "depository-deliveries-list",
        {200: page_serializer("DecevalDelivery", DuePart)},
        parameters=[DueQuery, *PAGING],
        tags=_TAGS,
    )
    def get(self, request: Request) -> Response:
        """Who holds each side of the legs due on a date and not yet settled. On a closing leg the sides reverse."""
        query = DueQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        parts = Part.objects.filter(
            trade__legs__due_date=query.validated_data["date"],
            trade__legs__state__in=[Leg.State.PENDING, Leg.State.SETTLING],
        ).annotate(leg=F("trade__legs__kind"))
        return paginate(self, parts.select_related(*joins_for(Part, _DELIVERY_COLUMNS)), DuePart)


class VenueLoans(VenueEndpoint):
    @documented(
        "venue-loans-list",
        {200: page_serializer("VenueLoan", VenueLoan)},
        parameters=[OpenApiParameter("date", OpenApiTypes.DATE), *PAGING],
        tags=["venue"],
    )
    def get(self, request: Request) -> Response:
        """How far each securities loan has come. One that was sent again is listed once for each sending."""
        day = DayFilter(data=request.query_params)
        day.is_valid(raise_exception=True)
        loans = Loan.objects.filter(venue=self.caller.token.venue).select_related(*joins_for(Loan, _LOAN_COLUMNS))
        if day.validated_data:
            loans = loans.filter(trade_date=day.validated_data["date"])
        return paginate(self, loans, VenueLoan)
