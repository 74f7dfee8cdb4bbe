"""How far a settlement date has come. Staff can ask at any stage. [6.5.3.4]"""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from accounts.segments.models import SegmentCode
from accounts.segments.sessions import business_date
from core.money import Currency
from settlement.fx import cash
from settlement.fx.dates import matured
from settlement.fx.models import ZERO, CashMovement, FxObligation
from settlement.fx.netting import Net, nets_on
from settlement.fx.payouts import Payout, Status, plan
from settlement.fx.publishing import is_published, obligations_on


@dataclass(frozen=True)
class Fund:
    currency: str
    total: Decimal
    paid_in: Decimal
    lent: Decimal
    paid_out: Decimal
    held: Decimal
    # Owed to the chamber and put up by nobody.
    shortfall: Decimal


class Progress:
    def __init__(self, day: date) -> None:
        self.day = day
        self.obligations = obligations_on(day)
        self.is_published = is_published(day)

    @cached_property
    def nets(self) -> list[Net]:
        return nets_on(self.day)

    @cached_property
    def payouts(self) -> list[Payout]:
        return plan(self.obligations)

    @cached_property
    def movements(self) -> list[CashMovement]:
        movements = CashMovement.objects.filter(obligation__settlement_date=self.day)
        return list(movements.select_related("obligation", "instruction").order_by("pk"))

    @property
    def ready(self) -> list[Payout]:
        return [payout for payout in self.payouts if payout.status is Status.READY]

    def in_state(self, *states: str) -> list[FxObligation]:
        return [obligation for obligation in self.obligations if obligation.state in states]

    def total(self, currency: str, *kinds: str) -> Decimal:
        return sum((each.amount for each in self.movements if each.currency == currency and each.kind in kinds), ZERO)

    def fund(self, currency: str) -> Fund:
        kinds = CashMovement.Kind
        return Fund(
            currency,
            sum((max(ZERO, obligation.net(currency)) for obligation in self.obligations), ZERO),
            self.total(currency, kinds.PAY_IN, kinds.PAY_IN_REVERSAL, kinds.GUARANTEE),
            self.total(currency, kinds.COVER, kinds.REPAYMENT),
            abs(self.total(currency, kinds.PAY_OUT, kinds.PAY_OUT_REVERSAL)),
            self.total(currency, *kinds.values),
            cash.uncovered(self.obligations, currency),
        )

    @property
    def funds(self) -> list[Fund]:
        return [self.fund(currency) for currency in Currency.values] if self.obligations else []


def unfinished_dates() -> list[date]:
    """Those that have come and still have money to move, latest first."""
    live = FxObligation.objects.filter(state__in=FxObligation.LIVE).values_list("settlement_date", flat=True)
    lent = cash.open_loans().values_list("obligation__settlement_date", flat=True)
    return sorted({*live.distinct(), *lent, *matured(business_date(SegmentCode.FX))}, reverse=True)
