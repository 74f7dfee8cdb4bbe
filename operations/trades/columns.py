"""The columns of a trade, in a file or in the API."""

from django.utils.translation import gettext_lazy as _

from core.money import PRICE_PLACES
from core.tables.columns import Column, Kind


def _code(name: str, label: object, **options: object) -> Column:
    return Column(name, label, Kind.CODE, **{"max_length": 40, **options})  # type: ignore[arg-type]


# An empty cell in one of these does not refuse the file: it rejects that trade as incomplete.
REQUIRED = [
    _code("venue", _("Venue"), blank=True),
    Column("trade_date", _("Trade date"), Kind.DATE, blank=True),
    _code("trade_id", _("Trade"), blank=True),
    _code("instrument", _("Instrument"), blank=True),
    Column("quantity", _("Quantity"), Kind.NUMBER, blank=True, positive=True),
    Column("price", _("Price"), Kind.NUMBER, blank=True, positive=True, places=PRICE_PLACES),
    _code("buyer", _("Buyer"), blank=True),
    _code("seller", _("Seller"), blank=True),
]
USUAL = [
    Column("settlement_date", _("Settlement date"), Kind.DATE, optional=True),
    _code("buyer_account", _("Buyer's account"), optional=True, width=5),
    _code("seller_account", _("Seller's account"), optional=True, width=5),
]
# Kept in `Trade.extra`. Those that start with a side are that member's business alone.
EXTRA = [
    _code("buyer_party", _("Buyer's grouped party"), optional=True, width=5),
    _code("seller_party", _("Seller's grouped party"), optional=True, width=5),
    _code("buyer_give_up", _("Buyer's give-up reference"), optional=True),
    _code("seller_give_up", _("Seller's give-up reference"), optional=True),
    Column("buyer_commission", _("Buyer's commission"), Kind.NUMBER, optional=True, shown_places=2),
    Column("seller_commission", _("Seller's commission"), Kind.NUMBER, optional=True, shown_places=2),
    Column("rate", _("Rate (%)"), Kind.NUMBER, optional=True, places=PRICE_PLACES),
    Column("return_date", _("Date of the closing leg"), Kind.DATE, optional=True),
    Column(
        "return_price", _("Price of the closing leg"), Kind.NUMBER, optional=True, places=PRICE_PLACES, positive=True
    ),
]
TRADE_COLUMNS = [*REQUIRED, *USUAL, *EXTRA]
