from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from core.staff.pages import admin_url
from core.web.shown import Panel, shown
from operations.equities.columns import LEG_PRICE, NUMBER, STATUS
from operations.equities.legs import with_status
from operations.equities.models import EarlySettlement, Leg
from operations.equities.resources import requests_panel
from operations.trades.models import Trade


def legs(trade: Trade, seat: Seat | None) -> Panel:
    (kind,) = shown(Leg, "leg=kind")
    columns = [kind if seat else kind.but(link=admin_url), LEG_PRICE, *shown(Leg, "due_date", "settled_on"), STATUS]
    rows = with_status(Leg.objects.filter(trade=trade)).select_related("trade").order_by("pk")
    return Panel(_("Deliveries at Deceval"), columns, rows, name="legs")


def early_settlements(trade: Trade, seat: Seat | None) -> Panel:
    if seat:
        return requests_panel(trade.pk, seat)
    columns = [NUMBER.but(link=admin_url), *shown(EarlySettlement, "member", "state", "settle_on")]
    return Panel(_("Early settlement requests"), columns, trade.early_settlements.order_by("pk"))


TRADE_PANELS = [legs, early_settlements]
