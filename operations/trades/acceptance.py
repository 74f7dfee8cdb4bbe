"""Whether a trade is accepted. [4.2.2.1, 6.3.2.1]

Assumed: the checks of membership, status, venue, data and window hold in every segment.
"""

import json
from decimal import Decimal
from operator import itemgetter
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from core.errors import RuleError
from core.money import PRICE_PLACES, QUANTITY_PLACES
from core.tables.columns import Record
from operations.fxlimits.ledger import LimitLedger
from operations.instruments.models import Instrument, InstrumentKind
from operations.trades.columns import EXTRA, REQUIRED
from operations.trades.directory import Destination, Directory
from operations.trades.models import Cause

_REQUIRED = [column.name for column in REQUIRED]
_required_values = itemgetter(*_REQUIRED)
_EXTRA = frozenset(column.name for column in EXTRA)
_QUANTITY_UNIT, _PRICE_UNIT = 10**QUANTITY_PLACES, 10**PRICE_PLACES
# Far above any real trade, and far enough below 64 bits for millions of them to be added up.
_LARGEST_QUANTITY, _LARGEST_PRICE = 10**11 * _QUANTITY_UNIT, 10**12 * _PRICE_UNIT
_LARGEST_VALUE = 10**15 * _QUANTITY_UNIT * _PRICE_UNIT
_THROUGH_DECEVAL = (InstrumentKind.REPO.value, InstrumentKind.LOAN.value)


class Rejected(Exception):
    def __init__(self, cause: str, field: str) -> None:
        self.cause, self.field = cause, field


class Terms(NamedTuple):
    """What must be equal for a trade sent again to be the same trade, as the database holds it."""

    instrument: int | None
    quantity: int
    price: int
    settlement_date: str | None
    buyer: int | None
    seller: int | None
    buyer_account: str
    seller_account: str
    extra: str


def read_terms(record: Record, directory: Directory) -> Terms:
    """Raises `RuleError` for a figure that refuses the whole file, and `Rejected` for missing data."""
    values = _required_values(record)
    _venue, _date, _id, code, quantity, price, buyer, seller = values
    instrument = directory.instruments.get(code)
    units = _quantity_units(quantity, instrument) if quantity is not None else 0
    if not all(values):
        raise Rejected(Cause.INCOMPLETE, next(name for name in _REQUIRED if not record[name]))
    price_units = int(price * _PRICE_UNIT)
    if not 0 < price_units < _LARGEST_PRICE or units * price_units >= _LARGEST_VALUE:
        raise RuleError("out_of_range", _("The trade's value is out of range. Check the figures."), field="price")
    settles = record.get("settlement_date")
    return Terms(
        instrument.id if instrument else None,
        units,
        price_units,
        settles.isoformat() if settles else None,
        directory.member_ids.get(buyer),
        directory.member_ids.get(seller),
        record.get("buyer_account") or "",
        record.get("seller_account") or "",
        "" if _EXTRA.isdisjoint(record) else _extra(record),
    )


def _quantity_units(quantity: Decimal, instrument: Instrument | None) -> int:
    units = int(quantity * _QUANTITY_UNIT)
    if not 0 < units < _LARGEST_QUANTITY:
        message = _("The trade's value is out of range. Check the figures.")
        raise RuleError("out_of_range", message, field="quantity")
    if units % _QUANTITY_UNIT and instrument and instrument.kind != "fx_spot":
        raise RuleError("fraction", _("Contracts and securities come in whole quantities."), field="quantity")
    return units


def _extra(record: Record) -> str:
    given = {name: _text(record[name]) for name in _EXTRA if record.get(name) is not None}
    for name in ("buyer_commission", "seller_commission"):
        if name in given and not 0 <= record[name] < 10**15:
            raise RuleError("out_of_range", _("A commission cannot be negative or that large."), field=name)
    return json.dumps(given, sort_keys=True) if given else ""


def _text(value: Any) -> str:
    return f"{value.normalize():f}" if isinstance(value, Decimal) else str(value)


def first_difference(sent: Terms, accepted: Terms) -> str | None:
    for name, one, other in zip(Terms._fields, sent, accepted, strict=True):
        if one != other and name == "extra":
            ours, theirs = json.loads(sent.extra or "{}"), json.loads(accepted.extra or "{}")
            return min(key for key in ours | theirs if ours.get(key) != theirs.get(key))
        if one != other:
            return name
    return None


def judge(
    record: Record, terms: Terms, directory: Directory, limits: LimitLedger
) -> tuple[Instrument, Destination, Destination]:
    """Raises `Rejected` with the first cause that applies. An FX trade that passes uses up its limits."""
    instrument = directory.instruments.get(record["instrument"])
    if instrument is None:
        raise Rejected(Cause.UNKNOWN_INSTRUMENT, "instrument")
    segment, trade_date, settles = instrument.segment_id, record["trade_date"], record.get("settlement_date")
    is_fx = segment == "fx"
    if (record["venue"], segment) not in directory.authorised:
        raise Rejected(Cause.VENUE_NOT_AUTHORISED, "venue")
    if not directory.venues[record["venue"]].link_is_up:
        raise Rejected(Cause.LINK_DOWN, "venue")
    if not directory.deceval_is_up and instrument.kind in _THROUGH_DECEVAL:
        raise Rejected(Cause.LINK_DOWN, "instrument")
    if directory.accepting.get(segment) != trade_date:
        raise Rejected(Cause.OUTSIDE_SESSION, "trade_date")
    if is_fx and settles in directory.cut_off:
        raise Rejected(Cause.OUTSIDE_SESSION, "settlement_date")
    for side in ("buyer", "seller"):
        if (record[side], segment) not in directory.admitted:
            raise Rejected(Cause.UNKNOWN_MEMBER, side)
    buy = directory.destination(record["buyer"], instrument, terms.buyer_account, record.get("buyer_party"))
    sell = directory.destination(record["seller"], instrument, terms.seller_account, record.get("seller_party"))
    for side, account in (("buyer", buy.account), ("seller", sell.account)):
        if account.member_id not in directory.active or account.clearer_id not in directory.active:
            raise Rejected(Cause.MEMBER_NOT_ACTIVE, side)
    last_day = instrument.last_trading_date or instrument.expiry_date
    if last_day and trade_date > last_day:
        raise Rejected(Cause.INSTRUMENT_EXPIRED, "instrument")
    if is_fx:
        if settles not in directory.fx_dates:
            raise Rejected(Cause.BAD_SETTLEMENT_DATE, "settlement_date")
        if short_side := limits.take(buy.account, sell.account, settles, terms.quantity, terms.price):
            raise Rejected(Cause.LIMIT_EXCEEDED, short_side)
    elif instrument.kind != "future":
        _check_delivery_dates(record, directory)
    return instrument, buy, sell


def _check_delivery_dates(record: Record, directory: Directory) -> None:
    settles, returns = record.get("settlement_date"), record.get("return_date")
    if not settles or settles < record["trade_date"] or not directory.is_business_day(settles):
        raise Rejected(Cause.BAD_SETTLEMENT_DATE, "settlement_date")
    if returns and (returns <= settles or not directory.is_business_day(returns)):
        raise Rejected(Cause.BAD_SETTLEMENT_DATE, "return_date")
