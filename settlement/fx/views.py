"""A member's running net, as a page and in the API."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import inline_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import Seat, require_role
from accounts.members.roles import Role
from accounts.rest.base import Endpoint, documented
from accounts.rest.serializers import as_json, shown_serializer
from accounts.segments.models import SegmentCode
from accounts.web.seats import member_page
from core.web.shown import Panel
from settlement.fx.resources import FxObligations
from settlement.fx.running import COLUMNS, running_nets

TITLE = _("FX net and limits")


@member_page
def running_net(request: HttpRequest, seat: Seat) -> HttpResponseBase:
    if not seat.can(Role.READ, SegmentCode.FX):
        raise PermissionDenied
    running, obligations = running_nets(seat), FxObligations()
    first, *others = obligations.columns
    unsettled = obligations.rows(seat).filter(state__in=obligations.model.LIVE)[:10]
    context = {
        "title": TITLE,
        "own": running.own,
        "frozen": Panel(_("Obligations being settled"), [first.but(link=obligations.url), *others], unsettled),
        "cleared": Panel(_("The members that you clear"), COLUMNS, running.cleared),
    }
    return render(request, "fx/running.html", context)


def _leg_serializer() -> Any:
    # A leg is worked out, not stored, so it has no id.
    return type("FxLegSerializer", (shown_serializer("FxLegFields", COLUMNS),), {"id": None})


_Leg = _leg_serializer()
_Running: serializers.Serializer[Any] = inline_serializer("FxNet", {"own": _Leg(many=True), "cleared": _Leg(many=True)})


class RunningNet(Endpoint):
    @documented("fx-net", {200: _Running}, summary=TITLE, tags=["fx-balances"])
    def get(self, request: Request) -> Response:
        require_role(self.seat.actor, self.seat.member, Role.READ, SegmentCode.FX)
        running = vars(running_nets(self.seat))
        return Response({name: [as_json(COLUMNS, leg) for leg in legs] for name, legs in running.items()})
