"""FX limits while trades are being taken in. Amounts here are whole cents and centavos."""

from collections import defaultdict
from datetime import date
from typing import Protocol

from core import bulk
from core.features import collect
from core.money import AMOUNT_PLACES, PRICE_PLACES, to_units
from operations.fxlimits.models import FxBalance, FxLimit

TOTALS = ["usd_bought", "usd_sold", "cop_for_buys", "cop_for_sells"]
_PRICE_UNIT = 10**PRICE_PLACES

# (clearing member, member). A clearing member's own limit covers everybody that it clears.
Holder = tuple[int, int]


class FxAccount(Protocol):
    @property
    def id(self) -> int: ...
    @property
    def member_id(self) -> int: ...
    @property
    def clearer_id(self) -> int: ...


def centavos(cents: int, price_units: int) -> int:
    """A trade's pesos. Assumed: rounded half up per trade, so that both sides see the same figure."""
    return (cents * price_units + _PRICE_UNIT // 2) // _PRICE_UNIT


def limits_in_force() -> dict[tuple[Holder, str], int]:
    """By holder and currency, with the guarantees that clearing members have posted to raise theirs."""
    rows = FxLimit.objects.values_list("clearing_member", "member", "currency", "limit")
    limits = {
        ((clearer, member), currency): to_units(limit, AMOUNT_PLACES) for clearer, member, currency, limit in rows
    }
    for posted in collect("routine", "FX_GUARANTEES"):
        for (clearer, currency), amount in posted().items():
            key = ((clearer, clearer), currency)
            limits[key] = limits.get(key, 0) + to_units(amount, AMOUNT_PLACES)
    return limits


class LimitLedger:
    def __init__(self) -> None:
        self._limits: dict[tuple[Holder, str], int] = {}
        self._nets: dict[date, dict[tuple[Holder, str], int]] = {}
        self._totals: dict[tuple[int, date], list[int]] = defaultdict(lambda: [0, 0, 0, 0])

    def take(self, buyer: FxAccount, seller: FxAccount, day: date, cents: int, price_units: int) -> str | None:
        """Counts the trade in, or names the side whose limit it would break. [6.3.2.1]

        Only a trade that deepens a debt can fail, so only the currency that each side pays is checked.
        """
        nets, pesos = self._nets_on(day), centavos(cents, price_units)
        buyers, sellers = (_holders(buyer.clearer_id, buyer.member_id), _holders(seller.clearer_id, seller.member_id))
        for side, payers, payees, currency, amount in (
            ("buyer", buyers, sellers, "COP", pesos),
            ("seller", sellers, buyers, "USD", cents),
        ):
            for holder in payers:
                # With no limit of its own a clearing member's is zero, and a non-clearing member has none.
                limit = self._limits.get((holder, currency), 0 if holder[0] == holder[1] else None)
                if limit is not None and holder not in payees and amount - nets[holder, currency] > limit:
                    return side
        for holders, sign in ((buyers, 1), (sellers, -1)):
            for holder in holders:
                nets[holder, "USD"] += sign * cents
                nets[holder, "COP"] -= sign * pesos
        bought, sold = self._totals[buyer.id, day], self._totals[seller.id, day]
        bought[0] += cents
        sold[1] += cents
        bought[2] += pesos
        sold[3] += pesos
        return None

    def _nets_on(self, day: date) -> dict[tuple[Holder, str], int]:
        if day not in self._nets:
            if not self._nets:
                self._limits = limits_in_force()
            nets = self._nets[day] = defaultdict(int)
            for balance in FxBalance.objects.filter(settlement_date=day).select_related("account"):
                for holder in _holders(balance.account.clearing_member_id, balance.account.member_id):
                    nets[holder, "USD"] += to_units(balance.usd, AMOUNT_PLACES)
                    nets[holder, "COP"] += to_units(balance.cop, AMOUNT_PLACES)
        return self._nets[day]

    def save(self) -> None:
        add_to_balances([(account, day.isoformat(), *totals) for (account, day), totals in self._totals.items()])


def add_to_balances(rows: list[tuple[object, ...]]) -> None:
    bulk.add_up(FxBalance, ["account_id", "settlement_date"], TOTALS, rows)


def _holders(clearer: int, member: int) -> tuple[Holder, ...]:
    return ((clearer, clearer),) if clearer == member else ((clearer, clearer), (clearer, member))
