"""An account's amount, opened down to the positions, entries and prices that made it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.http import HttpResponseBase
from django.utils.translation import gettext_lazy as _

from accounts.segments.models import Session
from core.actors import Actor
from core.money import PRICE_PLACES, QUANTITY_PLACES, to_units
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.downloads import table_download
from core.web.shown import Panel, Shown, values
from operations.journal.models import EntryKind
from operations.trades.models import Side, Trade
from settlement.daily.columns import FILENAME
from settlement.daily.figures import PLACES, Day, exact
from settlement.daily.models import AccountSettlement

MOST_ENTRIES = 200


@dataclass(frozen=True)
class Line:
    """One term of the sum: the position carried from the day before, or an entry."""

    instrument: str
    what: Any
    trade: Trade | None
    quantity: Decimal
    from_price: Decimal
    closing_price: Decimal
    multiplier: Decimal
    amount: Decimal


def _figure(name: str, label: Any, shown_places: int = 2) -> Shown:
    return Shown(name, label, Kind.NUMBER, places=PRICE_PLACES, shown_places=shown_places)


_INSTRUMENT = Shown("instrument", _("Instrument"), Kind.CODE)
_CLOSING_PRICE = _figure("closing_price", _("Closing price"))
_AMOUNT = _figure("amount", _("Amount")).but(places=PLACES)
_TRADE = Shown("trade_id", _("Trade"), Kind.CODE, source="trade.reference")
_INSTRUMENT_COLUMNS = [
    _INSTRUMENT,
    Shown("is_final", _("Final settlement"), Kind.FLAG),
    _figure("carried", _("Opening position"), 0),
    _figure("traded", _("Net of the day's entries"), 0),
    _figure("previous_price", _("Previous price")),
    _CLOSING_PRICE,
    _AMOUNT,
]


def _line_columns(trade: Shown) -> list[Shown]:
    return [
        _INSTRUMENT,
        Shown("what", _("What")),
        trade,
        _figure("quantity", _("Signed quantity"), 0),
        _figure("from_price", _("Starting price")),
        _CLOSING_PRICE,
        _figure("multiplier", _("Multiplier"), 0),
        _AMOUNT,
    ]


class Breakdown:
    def __init__(self, settled: AccountSettlement) -> None:
        session = Session.objects.get(segment=settled.segment_id, business_date=settled.business_date)
        self.day = Day(session, settled.account)
        held = [(future, holding) for (_account, future), holding in self.day.holdings().items()]
        self.holdings = sorted(held, key=lambda pair: self.day.futures[pair[0]].code)

    def by_instrument(self) -> Iterator[dict[str, Any]]:
        day = self.day
        for future, holding in self.holdings:
            expiry = day.futures[future].expiry_date
            yield {
                "instrument": day.futures[future].code,
                "is_final": expiry is not None and expiry <= day.session.business_date,
                "carried": exact(holding.carried, QUANTITY_PLACES),
                "traded": exact(holding.traded, QUANTITY_PLACES),
                "previous_price": exact(day.previous_prices[future], PRICE_PLACES) if holding.carried else None,
                "closing_price": exact(day.prices[future], PRICE_PLACES),
                "amount": exact(day.on_holding(future, holding)),
            }

    def lines(self, most_entries: int | None = None) -> Iterator[Line]:
        for future, holding in self.holdings:
            if holding.carried:
                yield self._line(future, _("Opening position"), None, holding.carried, self.day.previous_prices[future])
        for entry in self.day.entries().select_related("trade").order_by("pk")[:most_entries].iterator():
            quantity = to_units(entry.quantity if entry.side == Side.BUY else -entry.quantity, QUANTITY_PLACES)
            price = to_units(entry.price, PRICE_PLACES)
            yield self._line(entry.instrument_id, EntryKind(entry.kind).label, entry.trade, quantity, price)

    def _line(self, future: int, what: Any, trade: Trade | None, quantity: int, price: int) -> Line:
        day = self.day
        return Line(
            day.futures[future].code,
            what,
            trade,
            exact(quantity, QUANTITY_PLACES),
            exact(price, PRICE_PLACES),
            exact(day.prices[future], PRICE_PLACES),
            day.futures[future].multiplier,
            exact(day.on_traded(future, quantity, quantity * price)),
        )


def breakdown_panels(settled: AccountSettlement, trade_url: Callable[[Any], str]) -> list[Panel]:
    breakdown = Breakdown(settled)
    title = _("Positions, entries and prices")
    lines = list(breakdown.lines(MOST_ENTRIES + 1))
    if sum(line.trade is not None for line in lines) > MOST_ENTRIES:
        lines.pop()
        title = _("The first %(count)s entries. Download the detail to see them all.") % {"count": MOST_ENTRIES}
    columns = _line_columns(_TRADE.but(link=lambda line: trade_url(line.trade)))
    return [
        Panel(_("By instrument"), _INSTRUMENT_COLUMNS, list(breakdown.by_instrument()), name="instruments"),
        Panel(title, columns, lines, name="lines"),
    ]


def _download(_actor: Actor, settled: AccountSettlement) -> HttpResponseBase:
    name = f"{FILENAME}-{settled.business_date}-{settled.member.code}-{settled.account.code}"
    columns = _line_columns(_TRADE)
    return table_download(name, "xlsx", columns, values(columns, Breakdown(settled).lines()))


DOWNLOAD_DETAIL = Action("xlsx", _("Download the detail (XLSX)"), _download, downloads=True)
