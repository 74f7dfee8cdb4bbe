"""Daily and final settlement of futures. [1.4.1.10]

Assumed, per account: multiplier × (yesterday's position × (today's price − yesterday's) + Σ over today's
entries of signed quantity × (today's price − the entry's price)), rounded half up once.

All of it is in scaled integers, which Python keeps exact at any size.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import BigIntegerField, Case, F, Max, Q, QuerySet, Sum, When
from django.db.models.functions import Abs

from accounts.registry.models import Account
from accounts.segments.models import Session
from accounts.segments.sessions import previous_session
from core import bulk
from core.money import AMOUNT_PLACES, PRICE_PLACES, QUANTITY_PLACES, raw, to_units
from operations.instruments.models import Instrument, InstrumentKind, Price
from operations.journal.models import ClosingPosition, Entry, EntryKind
from operations.trades.models import Side

# Of quantity × price × multiplier.
PLACES = QUANTITY_PLACES + 2 * PRICE_PLACES
# Quantity × price overflows 64 bits, so the database sums quantity × each third of the price's digits.
_THIRD = 10**6
# Ninety million entries of this size fit in one such sum. The few larger ones are grouped by price instead.
_USUAL_QUANTITY = 1000 * 10**QUANTITY_PLACES
_SETTLING_KINDS = [kind for kind in EntryKind.values if kind != EntryKind.END]


def to_centavos(units: int) -> int:
    """Rounds a figure with `PLACES` decimals, halves away from zero."""
    centavo = 10 ** (PLACES - AMOUNT_PLACES)
    size = (abs(units) + centavo // 2) // centavo
    return size if units >= 0 else -size


def exact(units: int, places: int = PLACES) -> Decimal:
    # From text, since arithmetic on a Decimal keeps only 28 digits.
    return Decimal(f"{units}e-{places}")


@dataclass(slots=True)
class Holding:
    """One account's day in one future."""

    carried: int = 0
    traded: int = 0
    # Σ signed quantity × the entry's price.
    cost: int = 0


class Day:
    """The facts that a session's settlement rests on, for all accounts or for one."""

    def __init__(self, session: Session, account: Account | None = None) -> None:
        self.session, self.account = session, account
        futures = Instrument.objects.filter(segment=session.segment_id, kind=InstrumentKind.FUTURE)
        self.futures = {future.pk: future for future in futures}
        self.multipliers = {pk: to_units(future.multiplier, PRICE_PLACES) for pk, future in self.futures.items()}
        self.previous = previous_session(session) if self.futures else None
        self.prices, self.previous_prices = self._prices(session), self._prices(self.previous)

    def _prices(self, session: Session | None) -> dict[int, int]:
        if session is None or not self.futures:
            return {}
        return dict(Price.objects.filter(date=session.business_date).values_list("instrument", raw("price")))

    def entries(self) -> QuerySet[Entry]:
        entries = Entry.objects.filter(
            business_date=self.session.business_date, kind__in=_SETTLING_KINDS, instrument__in=self.futures
        )
        if self.account:
            return entries.filter(member=self.account.member_id, account=self.account)
        return entries.filter(segment=self.session.segment_id)

    def holdings(self) -> dict[tuple[int, int], Holding]:
        """By account and instrument."""
        holdings: dict[tuple[int, int], Holding] = defaultdict(Holding)
        for account, future, net in self._carried():
            holdings[account, future].carried = net
        for account, future, quantity, cost in self._traded():
            holding = holdings[account, future]
            holding.traded += quantity
            holding.cost += cost
        return holdings

    def _carried(self) -> Iterable[tuple[int, int, int]]:
        if self.previous is None:
            return []
        rows = ClosingPosition.objects.filter(business_date=self.previous.business_date, instrument__in=self.futures)
        rows = rows.filter(account=self.account) if self.account else rows
        nets = rows.exclude(bought=F("sold")).values_list("account", "instrument", raw("bought") - raw("sold"))
        return bulk.rows_of(nets)

    def _traded(self) -> Iterator[tuple[int, int, int, int]]:
        """Signed quantity and cost. An account and future may come more than once."""
        quantity, price = raw("quantity"), raw("price")
        signed = Case(When(side=Side.BUY, then=quantity), default=-quantity)
        entries = self.entries().alias(units=quantity).order_by()
        usual = Q(units__range=(-_USUAL_QUANTITY, _USUAL_QUANTITY))
        summed = Case(When(usual, then=signed), default=0, output_field=BigIntegerField())
        sums = entries.values_list("account", "instrument").annotate(
            total=bulk.total(summed),
            high=bulk.total(summed * (price / _THIRD**2)),
            middle=bulk.total(summed * (price / _THIRD % _THIRD)),
            low=bulk.total(summed * (price % _THIRD)),
            largest=Max(Abs(quantity)),
        )
        any_large = False
        for account, future, total, high, middle, low, largest in bulk.rows_of(sums):
            any_large = any_large or largest > _USUAL_QUANTITY
            yield account, future, total, (high * _THIRD + middle) * _THIRD + low
        if any_large:
            large = entries.exclude(usual).values_list("account", "instrument", "price").annotate(total=Sum(signed))
            for account, future, at, total in large:
                yield account, future, total, total * to_units(at, PRICE_PLACES)

    def on_carried(self, future: int, carried: int) -> int:
        if not carried:
            return 0
        return self.multipliers[future] * carried * (self.prices[future] - self.previous_prices[future])

    def on_traded(self, future: int, traded: int, cost: int) -> int:
        return self.multipliers[future] * (traded * self.prices[future] - cost)

    def on_holding(self, future: int, holding: Holding) -> int:
        return self.on_carried(future, holding.carried) + self.on_traded(future, holding.traded, holding.cost)

    def amounts(self) -> dict[int, int]:
        """Centavos by account. Positive is received."""
        totals: dict[int, int] = defaultdict(int)
        for account, future, carried in self._carried():
            totals[account] += self.on_carried(future, carried)
        for account, future, traded, cost in self._traded():
            totals[account] += self.on_traded(future, traded, cost)
        return {account: to_centavos(units) for account, units in totals.items()}
