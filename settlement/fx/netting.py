"""Multilateral netting, per clearing member and settlement date. [6.5.1.1, 6.5.3.2, 6.5.3.3]"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from accounts.members.models import Member
from operations.fxlimits.models import FxBalance
from settlement.fx.models import ZERO


@dataclass
class Net:
    """A positive figure is received and a negative one is paid."""

    member: Member
    date: date
    cop: Decimal = ZERO
    usd: Decimal = ZERO
    # What it would pay if every trade settled on its own.
    gross_cop: Decimal = ZERO
    gross_usd: Decimal = ZERO

    def add(self, balance: FxBalance) -> None:
        self.cop += balance.cop
        self.usd += balance.usd
        self.gross_cop += balance.cop_for_buys
        self.gross_usd += balance.usd_sold


def net_by_clearing_member(balances: Iterable[FxBalance]) -> list[Net]:
    """By date and code. A member whose trades were all withdrawn is left out."""
    nets: dict[tuple[date, str], Net] = {}
    for balance in balances:
        if balance.usd_bought or balance.usd_sold:
            clearer, day = balance.account.clearing_member, balance.settlement_date
            nets.setdefault((day, clearer.code), Net(clearer, day)).add(balance)
    return [nets[key] for key in sorted(nets)]


def nets_on(day: date) -> list[Net]:
    balances = FxBalance.objects.filter(settlement_date=day)
    return net_by_clearing_member(balances.select_related("account__clearing_member"))
