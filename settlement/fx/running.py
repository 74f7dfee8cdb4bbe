"""What a member would pay and receive on the dates still open, and how much of its limits that uses."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.members.models import Member
from core.money import AMOUNT_PLACES, Currency, from_units
from core.tables.columns import Kind
from core.web.shown import Shown
from operations.fxlimits.ledger import limits_in_force
from settlement.fx.columns import LEG_COLUMNS, Leg, amount_column
from settlement.fx.dates import running_balances
from settlement.fx.netting import Net

DATE = Shown("settlement_date", _("Settlement date"), Kind.DATE)
MEMBER = Shown("member", _("Member"), Kind.CODE)
LIMIT_COLUMNS = [
    amount_column("limit", _("Limit")),
    amount_column("available", _("Can still owe")),
    Shown("use", _("Limit used (%)"), Kind.NUMBER, places=1, shown_places=1),
]
COLUMNS = [DATE, MEMBER, *LEG_COLUMNS, *LIMIT_COLUMNS]


class RunningLeg(Leg):
    def __init__(self, net: Net, currency: str, limit: Decimal | None) -> None:
        in_pesos = currency == Currency.COP
        super().__init__(currency, net.cop if in_pesos else net.usd, net.gross_cop if in_pesos else net.gross_usd)
        self.settlement_date, self.member, self.limit = net.date, net.member.code, limit
        self.available = None if limit is None else max(Decimal(0), limit + self.net)
        self.use = round(100 * self.owed / limit, 1) if limit else None


@dataclass
class Running:
    # A clearing member's own include the members that it clears.
    own: list[RunningLeg]
    cleared: list[RunningLeg]


def running_nets(seat: Seat) -> Running:
    balances = seat.by_account(running_balances()).select_related("account__member", "account__clearing_member")
    nets: dict[tuple[date, str, int], Net] = {}
    for balance in balances.exclude(usd_bought=0, usd_sold=0):
        account, day = balance.account, balance.settlement_date
        holders: set[Member] = {account.member, seat.member}
        for member in holders:
            nets.setdefault((day, member.code, account.clearing_member_id), Net(member, day)).add(balance)
    limits = limits_in_force() if nets else {}
    legs: dict[bool, list[RunningLeg]] = defaultdict(list)
    for (_day, _code, clearer), net in sorted(nets.items()):
        for currency in Currency.values:
            units = limits.get(((clearer, net.member.pk), currency), 0 if net.member.pk == clearer else None)
            limit = None if units is None else from_units(units, AMOUNT_PLACES)
            legs[net.member == seat.member].append(RunningLeg(net, currency, limit))
    return Running(legs[True], legs[False])
