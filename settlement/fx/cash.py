"""The cash book: what the chamber holds, and what each movement does to an obligation."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet, Sum
from django.utils.translation import gettext as _

from core import cases
from core.actors import Actor
from core.errors import RuleError
from settlement.fx.models import ZERO, CashMovement, FxObligation
from settlement.fx.returns import return_guarantees
from settlement.fx.words import money


def holdings(days: Iterable[date]) -> dict[tuple[date, str], Decimal]:
    movements = CashMovement.objects.filter(obligation__settlement_date__in=set(days))
    totals = movements.values_list("obligation__settlement_date", "currency").annotate(Sum("amount"))
    return defaultdict(lambda: ZERO, {(day, currency): total for day, currency, total in totals})


def open_loans() -> QuerySet[CashMovement]:
    return CashMovement.objects.filter(kind=CashMovement.Kind.COVER, repayment=None)


def uncovered(obligations: Iterable[FxObligation], currency: str) -> Decimal:
    """The part of their debts that no liquidity provider has put up."""
    owed = {each.pk: debt for each in obligations if (debt := each.owes(currency))}
    for loan in open_loans().filter(obligation__in=owed, currency=currency):
        owed[loan.obligation_id] -= loan.amount
    return sum((max(ZERO, debt) for debt in owed.values()), ZERO)


def lack_of_funds(currency: str, held: Decimal, amount: Decimal) -> RuleError:
    message = _("The chamber holds %(held)s for that date, and this payment is of %(amount)s. Payments are whole.")
    figures = {"held": money(currency, held), "amount": money(currency, amount)}
    return RuleError("not_enough_held", message % figures, article="6.5.3.4")


def enter(obligation: FxObligation, kind: str, currency: str, amount: Decimal, **links: Any) -> CashMovement:
    """The only way into the cash book, so that nothing leaves that the chamber does not hold."""
    day = obligation.settlement_date
    if amount < 0 and (held := holdings([day])[day, currency]) < -amount:
        raise lack_of_funds(currency, held, -amount)
    attempt = obligation.attempt(currency)
    return obligation.movements.create(kind=kind, currency=currency, amount=amount, attempt=attempt, **links)


def move(
    actor: Actor, obligation: FxObligation, step: str, kind: str, currency: str, amount: Decimal, **links: Any
) -> None:
    """Books money that passes between the member and the chamber, and takes the obligation as far as it goes."""
    enter(obligation, kind, currency, amount, **links)
    pending: dict[str, Any] = {f"pending_{currency.lower()}": obligation.pending(currency) + amount}
    cases.advance(actor, obligation, step, note=money(currency, abs(amount)), **pending)
    if obligation.allows("meet") and not obligation.debts:
        cases.advance(actor, obligation, "meet", deadline=None)
    if not (obligation.pending_cop or obligation.pending_usd):
        cases.advance(actor, obligation, "settle")
        return_guarantees(actor, obligation)
