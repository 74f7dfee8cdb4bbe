from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from core.staff.pages import admin_url
from core.tables.columns import Kind
from core.web.shown import Panel, Shown, shown
from operations.annulments.models import AnnulmentCase
from operations.annulments.resources import cases_of
from operations.equities.columns import NUMBER
from operations.trades.models import Trade

_COLUMNS = [
    *shown(AnnulmentCase, "kind", "state", "trade_id=reference"),
    Shown("new_trade_id", _("New trade"), Kind.CODE, source="new_reference"),
    *shown(AnnulmentCase, "cause", "created_at"),
]


def annulments(trade: Trade, seat: Seat | None) -> Panel:
    """The requests to annul or correct this trade, and the correction that it came from."""
    about = Q(trade=trade) | Q(new_trade=trade) | Q(new_loan__trade=trade)
    found = (cases_of(seat) if seat else AnnulmentCase.objects.all()).filter(about).order_by("pk")
    number = NUMBER.but(link=lambda case: reverse("annulments-detail", args=[case.pk]) if seat else admin_url(case))
    return Panel(_("Annulments and corrections"), [number, *_COLUMNS], found, name="annulments")


TRADE_PANELS = [annulments]
