"""The guarantee that each account requires. [1.4.1.10, 1.4.1.11]

Assumed: quantity at risk × the latest price × multiplier × the instrument's percentage, in pesos. It is an
indication, since the chamber's portfolio method is not published in the Circular's articles followed here.
A clearing member's FX account requires what it owes beyond its own limit.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.db.models import Case, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.functions import Abs, Greatest

from accounts.registry.models import Account, AccountType, Registration
from accounts.segments.models import SegmentCode
from accounts.segments.sessions import business_date
from core import bulk, clock
from core.money import AMOUNT_PLACES, PRICE_PLACES, QUANTITY_PLACES, Currency, raw, to_units
from core.transactions import writing
from operations.instruments.models import Instrument, Price
from operations.journal.models import Position
from settlement.guarantees import fx
from settlement.guarantees.models import Guarantee, Valuation

# One centavo of quantity × price × multiplier × percentage.
_CENTAVO = 10 ** (QUANTITY_PLACES + 3 * PRICE_PLACES + 2 - AMOUNT_PLACES)
# An absurd price must show as an absurd requirement, and not stop the close by overflowing a sum.
_MOST_CENTAVOS = 10**17
# `Position.risk_quantity`, for the database.
_AT_RISK = Case(
    When(account__type=AccountType.DAILY, then=Greatest(raw("bought"), raw("sold"))),
    When(account__registration=Registration.GROSS, then=raw("bought") + raw("sold")),
    default=Abs(raw("bought") - raw("sold")),
)


@dataclass
class Requirements:
    # Centavos or cents, by account and currency.
    amounts: dict[tuple[int, str], int] = field(default_factory=dict)
    left_out: set[str] = field(default_factory=set)


def _instruments(segment: str) -> dict[int, Any]:
    prices = Price.objects.filter(instrument=OuterRef("pk"), date__lte=business_date(segment)).order_by("-date")
    instruments = Instrument.objects.filter(segment=segment)
    if segment == SegmentCode.FX:
        # Limits cover FX, so there a missing percentage is no omission.
        instruments = instruments.exclude(guarantee_percent=None)
    return {each.pk: each for each in instruments.annotate(latest_price=Subquery(prices.values("price")[:1]))}


def _rate(instrument: Any) -> int | None:
    if instrument.latest_price is None or instrument.guarantee_percent is None:
        return None
    factors = (instrument.latest_price, instrument.multiplier, instrument.guarantee_percent)
    price, multiplier, percent = (to_units(factor, PRICE_PLACES) for factor in factors)
    return price * multiplier * percent


def _at_risk(instruments: dict[int, Any], account: Account | None) -> QuerySet[Any]:
    rows = Position.objects.filter(instrument__in=instruments)
    rows = rows.filter(account=account) if account else rows
    return rows.annotate(units=_AT_RISK).filter(units__gt=0).values_list("account", "instrument", "units")


def _centavos(units: int) -> int:
    return min((units + _CENTAVO // 2) // _CENTAVO, _MOST_CENTAVOS)


def requirements(segment: str, account: Account | None = None) -> Requirements:
    """As of now, for the segment's accounts or for one."""
    instruments, found = _instruments(segment), Requirements()
    rates = {pk: _rate(instrument) for pk, instrument in instruments.items()}
    totals: dict[int, int] = defaultdict(int)
    for account_id, instrument, units in bulk.rows_of(_at_risk(instruments, account)):
        if (rate := rates[instrument]) is None:
            found.left_out.add(instruments[instrument].code)
        else:
            totals[account_id] += units * rate
    pesos = Currency.COP.value
    found.amounts = {(pk, pesos): _centavos(units) for pk, units in totals.items()}
    if segment == SegmentCode.FX and (excesses := fx.backing(fx.first_unsettled_date())):
        account_of = dict(fx.own_fx_accounts().values_list("member", "pk"))
        for (member, currency), excess in excesses.items():
            if member in account_of and (account is None or account.pk == account_of[member]):
                key = (account_of[member], currency)
                found.amounts[key] = found.amounts.get(key, 0) + to_units(excess, AMOUNT_PLACES)
    return found


def lines(account: Account) -> Iterator[dict[str, Any]]:
    """How an account's positions make up its requirement, as of now."""
    instruments = _instruments(account.segment_id)
    for _account, pk, units in _at_risk(instruments, account).order_by("instrument__code"):
        rate = _rate(instruments[pk])
        yield {
            "instrument": instruments[pk],
            "risk_quantity": Decimal(units).scaleb(-QUANTITY_PLACES),
            "required": None if rate is None else Decimal(_centavos(units * rate)).scaleb(-AMOUNT_PLACES),
        }


def revalue(segment: str, account: Account | None = None) -> None:
    """Brings the kept requirements and shortfalls up to date, writing only those that changed."""
    with writing():
        found = requirements(segment, account)
        rows = Guarantee.objects.filter(Q(account=account) if account else Q(account__segment=segment))
        before = rows.values_list("account", "currency", raw("posted"), raw("required"), raw("shortfall"))
        kept, changes = {row[:2]: row[2:] for row in bulk.rows_of(before)}, []
        covered, short = Guarantee.State.COVERED.value, Guarantee.State.SHORT.value
        for key in sorted(kept.keys() | found.amounts.keys()):
            posted, was_required, was_short = kept.get(key, (0, 0, 0))
            required = found.amounts.get(key, 0)
            shortfall = max(required - posted, 0)
            if (required, shortfall) != (was_required, was_short):
                changes.append((*key, required, shortfall, short if shortfall else covered))
        bulk.put(Guarantee, ["account_id", "currency"], ["required", "shortfall", "state"], changes)
        if account is None:
            values = {"at": clock.now(), "left_out": sorted(found.left_out)}
            if not Valuation.objects.filter(segment=segment).update(**values):
                Valuation.objects.create(segment_id=segment, **values)
