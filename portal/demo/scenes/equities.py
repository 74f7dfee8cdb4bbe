"""Cash trades, repos and loans at each stage of their life."""

from decimal import Decimal
from typing import Any

from core.actors import Actor, ActorKind, Channel
from operations.equities import early, loans
from operations.equities.instructions import acknowledge
from operations.equities.models import Instruction, Leg, Loan
from operations.equities.reports import report
from operations.trades.models import Trade
from portal.demo.stage import Scene, Stage

DECEVAL = Actor(ActorKind.DEPOSITORY, "Deceval", Channel.API)


def cash_trade(stage: Stage, buyer: str, seller: str, quantity: int, **columns: Any) -> Trade:
    terms = {"settlement_date": stage.in_business_days(2), "buyer_account": "T0101", "seller_account": "P1301"}
    return stage.trade("CAFETAL", buyer, seller, quantity, **terms | columns)


def _financing(stage: Stage, instrument: str, days: int) -> dict[str, Any]:
    price, rate, closes = stage.prices[instrument], Decimal("9.25"), stage.in_business_days(days)
    grown = price * (1 + rate / 100 * (closes - stage.day).days / 365)
    terms = {"price": price, "rate": rate, "return_date": closes, "return_price": grown.quantize(Decimal("0.01"))}
    return terms | {"settlement_date": stage.day, "buyer_account": "P1201", "seller_account": "T0301"}


def repo(stage: Stage, buyer: str, seller: str, quantity: int, days: int = 10) -> Trade:
    return stage.trade("CAFETAL-REPO", buyer, seller, quantity, **_financing(stage, "CAFETAL-REPO", days))


def loan(stage: Stage, borrower: str, lender: str, quantity: int) -> Loan:
    stage.send([stage.ticket("CAFETAL-TTV", borrower, lender, quantity, **_financing(stage, "CAFETAL-TTV", 15))])
    return Loan.objects.latest("pk")


def opening_leg(trade: Trade) -> Leg:
    return trade.legs.get(kind="opening")


def start_some(stage: Stage) -> None:
    closed_soon, still_open = repo(stage, "M001", "M002", 4_000, days=2), repo(stage, "M004", "M001", 2_500)
    lent = loan(stage, "M001", "M003", 1_200)
    report(DECEVAL, lent, "balance_confirmed")
    loans.confirm_guarantees(stage.staff("riesgos"), lent)
    for trade in (closed_soon, still_open, Trade.objects.get(loan=lent)):
        report(DECEVAL, opening_leg(trade), "settled")
    settled = cash_trade(stage, "M001", "M003", 800)
    # Deceval never reports this one, so it is overdue today.
    cash_trade(stage, "M001", "M002", 1_500)
    stage.notes["equities_due"] = [settled.legs.get(), closed_soon.legs.get(kind="closing")]


def settle_what_is_due(stage: Stage) -> None:
    for leg in stage.notes["equities_due"]:
        report(DECEVAL, leg, "settled")
    acknowledge(DECEVAL, list(Instruction.objects.values_list("pk", flat=True)))


def leave_some_waiting(stage: Stage) -> None:
    loan(stage, "M004", "M001", 600)
    report(DECEVAL, loan(stage, "M001", "M002", 3_000), "balance_confirmed")
    report(DECEVAL, loan(stage, "M003", "M001", 90_000), "balance_short")
    cash_trade(stage, "M001", "M007", 350, buyer_account=None)
    tomorrow, reason = stage.in_business_days(1), "El cliente necesita los títulos para una asamblea."
    for quantity in (2_000, 700):
        trade = cash_trade(stage, "M001", "M002", quantity)
        request = early.request_early_settlement(stage.person("M001"), trade.buyer, trade, tomorrow, reason)
        if quantity == 2_000:
            early.approve(stage.staff(), request)
            stage.notes["settling_early"] = trade


SCENES = [Scene(start_some, 10, (4,)), Scene(settle_what_is_due, 15, (2,)), Scene(leave_some_waiting, 10, (0,))]
