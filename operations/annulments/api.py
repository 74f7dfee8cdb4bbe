"""How a venue drives its annulments and corrections."""

from dataclasses import replace
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.rest.base import documented
from accounts.rest.serializers import CodeField, form_serializer, record_serializer, shown_serializer
from accounts.rest.views import PAGING, page_serializer, paginate, run_action
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.shown import Shown, shown
from operations.annulments import services
from operations.annulments.columns import COLUMNS, DETAILS, JOINS
from operations.annulments.corrections import CORRECTABLE
from operations.annulments.models import AnnulmentCase
from operations.trades.api import VenueEndpoint

_TAGS = ["venue"]
VenueCase = shown_serializer(
    "VenueAnnulment",
    [
        *COLUMNS,
        *DETAILS,
        *shown(AnnulmentCase, "deadline", "reason", "remark", "buyer_confirmed", "seller_confirmed"),
        Shown("message", "The cause, in words.", source=lambda case: case.get_cause_display()),
        Shown("new_number", "The chamber's number for a correction's new trade.", Kind.CODE, source="new_trade_id"),
    ],
)
_Columns: Any = record_serializer(
    "CorrectedColumns",
    [replace(column, optional=name != "trade_id", blank=False) for name, column in CORRECTABLE.items()],
)


class CorrectionSerializer(_Columns):
    """The new trade's id, and what changes. A column left out is kept, and null empties it."""

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        return {name: value for name, value in super().to_internal_value(data).items() if name in data}


class AnnulmentRequestSerializer(serializers.Serializer[Any]):
    trade_date = serializers.DateField()
    trade_id = CodeField(max_length=40)
    reason = serializers.CharField(max_length=2000, allow_blank=True, default="")
    correction = CorrectionSerializer(required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        # A misspelt `correction` must not turn into a plain annulment.
        if unknown := sorted(set(self.initial_data) - set(self.fields)):
            raise serializers.ValidationError(dict.fromkeys(unknown, _("There is no such field.")), "unknown")
        return attrs


class CaseQuery(serializers.Serializer[Any]):
    trade_date = serializers.DateField(required=False)
    state = serializers.ChoiceField(AnnulmentCase.State.values, required=False)


class CaseEndpoint(VenueEndpoint):
    def cases(self) -> QuerySet[AnnulmentCase]:
        return AnnulmentCase.objects.filter(venue=self.caller.token.venue).select_related("venue", "instrument", *JOINS)


class VenueAnnulments(CaseEndpoint):
    @documented(
        "venue-annulments-list",
        {200: page_serializer("VenueAnnulment", VenueCase)},
        parameters=[CaseQuery, *PAGING],
        tags=_TAGS,
    )
    def get(self, request: Request) -> Response:
        query = CaseQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        return paginate(self, self.cases().filter(**query.validated_data), VenueCase)

    @documented(
        "venue-annulments-request", {200: VenueCase}, writes=True, request=AnnulmentRequestSerializer, tags=_TAGS
    )
    def post(self, request: Request) -> Response:
        """Asks to annul a trade or, with `correction`, to correct it. The case's `state` is the answer."""
        body, actor = AnnulmentRequestSerializer(data=request.data), self.caller.actor
        body.is_valid(raise_exception=True)
        sent = body.validated_data | {"venue": actor.venue_code}

        def write() -> Response:
            case = services.request_annulment(actor, sent, sent["reason"], sent.get("correction"))
            return Response(VenueCase(case).data)

        return self.once(write, pause_intake=True)


class VenueAnnulment(CaseEndpoint):
    @documented("venue-annulments-read", {200: VenueCase}, tags=_TAGS)
    def get(self, request: Request, pk: int) -> Response:
        return Response(VenueCase(get_object_or_404(self.cases(), pk=pk)).data)


def step_endpoint(action: Action, description: str) -> Any:
    body = form_serializer("VenueAnnulmentDocument", action.form)

    @documented(
        f"venue-annulments-{action.name}",
        {200: VenueCase},
        writes=True,
        request=body,
        description=description,
        tags=_TAGS,
    )
    def post(self: CaseEndpoint, request: Request, pk: int) -> Response:
        def write() -> Response:
            case = get_object_or_404(self.cases(), pk=pk)
            run_action(self, action, case, body)
            return Response(VenueCase(case).data)

        return self.once(write, pause_intake=bool(action.pauses_intake))

    return type("AnnulmentStep", (CaseEndpoint,), {"post": post}).as_view()  # type: ignore[attr-defined]
