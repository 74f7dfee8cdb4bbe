"""Daily and final settlement of futures. [1.4.1.10]

Assumed, per account: multiplier × (yesterday's position × (today's price − yesterday's) + Σ over today's
entries of signed quantity × (today's price − the entry's price)), rounded half up once.

All of it is in scaled integers, which Python keeps exact at any size.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Q, QuerySet, Sum

from accounts.registry.models import Account
from accounts.segments.models import Session
from accounts.segments.sessions import previous_session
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
        if not self.futures:
            return holdings
        for account, future, net in self._carried():
            holdings[account, future].carried = net
        for account, future, side, quantity, cost in self._traded():
            holding, sign = holdings[account, future], 1 if side == Side.BUY else -1
            holding.traded += sign * quantity
            holding.cost += sign * cost
        return holdings

    def _carried(self) -> list[tuple[int, int, int]]:
        if self.previous is None:
            return []
        rows = ClosingPosition.objects.filter(business_date=self.previous.business_date, instrument__in=self.futures)
        rows = rows.filter(account=self.account) if self.account else rows
        nets = rows.values_list("account", "instrument", raw("bought"), raw("sold"))
        return [(account, future, bought - sold) for account, future, bought, sold in nets if bought != sold]

    def _traded(self) -> Iterator[tuple[int, int, str, int, int]]:
        key, quantity, price = ("account", "instrument", "side"), raw("quantity"), raw("price")
        entries = self.entries().alias(units=quantity).order_by()
        usual = Q(units__range=(-_USUAL_QUANTITY, _USUAL_QUANTITY))
        sums = (
            entries.filter(usual)
            .values_list(*key)
            .annotate(
                total=Sum(quantity),
                high=Sum(quantity * (price / _THIRD**2)),
                middle=Sum(quantity * (price / _THIRD % _THIRD)),
                low=Sum(quantity * (price % _THIRD)),
            )
        )
        for account, future, side, total, high, middle, low in sums.iterator(chunk_size=20_000):
            yield account, future, side, total, (high * _THIRD + middle) * _THIRD + low
        large = entries.exclude(usual).values_list(*key, "price").annotate(total=Sum(quantity))
        for account, future, side, at, total in large:
            yield account, future, side, total, total * to_units(at, PRICE_PLACES)

    def on_carried(self, future: int, holding: Holding) -> int:
        if not holding.carried:
            return 0
        return self.multipliers[future] * holding.carried * (self.prices[future] - self.previous_prices[future])

    def on_traded(self, future: int, holding: Holding) -> int:
        return self.multipliers[future] * (holding.traded * self.prices[future] - holding.cost)

    def amounts(self) -> dict[int, int]:
        """Centavos by account. Positive is received."""
        totals: dict[int, int] = defaultdict(int)
        for (account, future), holding in self.holdings().items():
            totals[account] += self.on_carried(future, holding) + self.on_traded(future, holding)
        return {account: to_centavos(units) for account, units in totals.items()}
