from django.utils.translation import gettext as _

from accounts.access import Seat
from core.staff.pages import admin_url
from core.web.shown import Panel, shown
from operations.giveups import columns
from operations.giveups.models import GiveUp
from operations.giveups.resources import involving
from operations.trades.models import Trade


def give_ups_of(trade: Trade, seat: Seat | None) -> Panel:
    """A member sees only the requests that it is a party to, and no account."""
    rows = involving(seat).filter(trade=trade) if seat else trade.give_ups.all()
    shown_columns = [
        columns.NUMBER.but(link=columns.page_url if seat else admin_url),
        *shown(GiveUp, "business_date", "state", "origin", "destination", "side", "quantity", "commission"),
    ]
    rows = rows.select_related("origin", "destination").order_by("pk")
    return Panel(_("Give-ups"), shown_columns, rows, name="give_ups")


TRADE_PANELS = [give_ups_of]
