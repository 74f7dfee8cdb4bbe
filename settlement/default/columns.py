from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext_lazy as _

from core.tables.columns import Kind
from core.web.shown import Shown, shown
from operations.trades.models import Side
from settlement.default.models import CloseOutShare
from settlement.fx.words import Direction, direction

_QUANTITY, _PRICE = shown(CloseOutShare, "quantity", "price")
# Of anything with a signed `quantity`, a `price` and a signed `difference`. People get words instead of signs.
FIGURES = [
    Shown("side", _("Side"), Kind.CHOICE, choices=Side, source=lambda row: "buy" if row.quantity > 0 else "sell"),
    _QUANTITY.but(label=_("Quantity"), source=lambda row: abs(row.quantity)),
    _PRICE,
    Shown(
        "direction",
        _("Pays or receives"),
        Kind.CHOICE,
        choices=Direction,
        source=lambda row: direction(row.difference).value if row.difference else None,
    ),
    Shown(
        "difference", _("Price difference"), Kind.NUMBER, shown_places=2, source=lambda row: abs(row.difference) or None
    ),
]
PLACE = shown(CloseOutShare, "account", "instrument")
SHARE_COLUMNS = [
    shown(CloseOutShare, "close_out")[0].but(kind=Kind.CODE),
    *shown(CloseOutShare, "close_out.business_date", "close_out.segment", "close_out.method"),
    *PLACE,
    *FIGURES,
]


def figures_for(shares: Iterable[Any]) -> list[Shown]:
    """Only cash trades leave a price difference."""
    return FIGURES if any(share.difference for share in shares) else FIGURES[:-2]
