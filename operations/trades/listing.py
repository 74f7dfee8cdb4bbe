"""Columns that lists about trades share."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Model
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.tables.columns import Kind
from core.web.shown import Panel, Shown, shown
from operations.trades.columns import EXTRA
from operations.trades.models import Trade, bare

TERMS = shown(
    Trade,
    "trade_id=reference",
    "venue",
    "trade_date",
    "segment",
    "instrument",
    "quantity",
    "price",
    "settlement_date",
    "annulled_on=annulment.business_date",
)


def extra_terms(trade: Trade, hidden: tuple[str, ...]) -> Panel:
    """The optional columns that the venue filled in, but for those whose names start as `hidden`."""
    columns = [each for each in EXTRA if each.name in trade.extra and not each.name.startswith(hidden)]
    readers: dict[Kind, Any] = {Kind.NUMBER: Decimal, Kind.DATE: date.fromisoformat}
    row = {column.name: readers.get(column.kind, str)(trade.extra[column.name]) for column in columns}
    return Panel(_("Further terms"), [Shown(**vars(column)) for column in columns], [row] if row else [], name="terms")


def trade_key(model: type[Model], *, linked: bool = True) -> list[Shown]:
    """The trade's id, venue and date, for a model with a `trade` key, named as the files name them."""
    reference, venue, day = shown(model, "trade_id=trade.reference", "trade.venue", "trade.trade_date")
    return [reference.but(link=story_url) if linked else reference, venue, day]


def story_url(row: Any) -> str:
    return reverse("trades-detail", args=[row.trade_id])


def by_reference(rows: Any, text: str, path: str = "trade__") -> Any:
    """Rows of the trades with that id at their venue, typed with or without its leading zeros."""
    return rows.filter(**{f"{path}bare_reference": bare(text.replace("\0", "").strip().upper())})
