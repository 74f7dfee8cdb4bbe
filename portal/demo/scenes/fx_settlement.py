"""Each day's FX settlement. One recent day had a late member, and today's is under way."""

from datetime import date
from decimal import Decimal
from typing import Any

from accounts.approvals import services as four_eyes
from core.actors import OPERATOR
from core.calendar.days import Calendar
from core.money import Currency
from operations.fxlimits.services import save_limit
from portal.demo import cast
from portal.demo.stage import Scene, Stage
from settlement.fx import delays, reversals
from settlement.fx.dates import matured
from settlement.fx.details import save_details
from settlement.fx.models import FxObligation, PayIn
from settlement.fx.payins import record_pay_ins
from settlement.fx.payouts import pay_out
from settlement.fx.publishing import publish

PROVIDER = "Banco Ceiba Grande S.A."
DOLLAR_BANK = "DEMOUS30XXX"
RECENT_DAYS = tuple(range(12))


def keep_payment_details(stage: Stage) -> None:
    clearers = [firm for firm in cast.FIRMS if "fx" in firm.segments and not firm.clearing_members]
    owners = [("chamber", None, "CAMA"), *(("member", firm.code, firm.slug[:4].upper()) for firm in clearers)]
    for number, (owner, member, letters) in enumerate(owners):
        accounts = {"cud_account": f"6299900{number}", "usd_account": f"99900010{number}", "bank_bic": DOLLAR_BANK}
        save_details(OPERATOR, {"owner": owner, "member": member, "bic": f"{letters}COB0XXX", **accounts})
    limit = {"member": "M004", "currency": "USD", "limit": Decimal(15_000_000)}
    save_limit(stage.person("M001", "admin"), limit)
    save_limit(stage.person("M001", "admin"), limit | {"currency": "COP", "limit": Decimal(60_000_000_000)})


def _day_of_the_delay(stage: Stage) -> date:
    return Calendar().add_in_both_currencies(stage.days[-1], -2)


def _payments(stage: Stage, obligations: list[FxObligation]) -> list[dict[str, Any]]:
    return [
        {
            "reference": obligation.reference,
            "currency": currency,
            "amount": amount,
            "value_date": stage.day,
            "bank_reference": f"{currency}{obligation.pk:07d}",
            "payer": obligation.clearing_member.name,
        }
        for obligation in obligations
        for currency, amount in obligation.debts.items()
    ]


def _record(stage: Stage, payments: list[dict[str, Any]], *, approve: bool = True) -> None:
    approval = record_pay_ins(stage.staff(), enumerate(payments, 1), PayIn.Source.TABLE).approval
    if approval and approve:
        four_eyes.approve(stage.staff("operaciones2"), approval)


def _publish_a_busy_day(stage: Stage) -> tuple[FxObligation, list[FxObligation]]:
    """Gives the member that will not pay, and the others that owe."""
    deals = [("M006", "M002", 9_000_000), ("M001", "M003", 2_500_000), ("M004", "M002", 1_250_000)]
    stage.send([stage.ticket("USDCOP", *deal, settlement_date=stage.day) for deal in deals])
    owing = [obligation for obligation in publish(stage.staff(), stage.day) if obligation.debts]
    late = max(owing, key=lambda obligation: obligation.owes(Currency.COP))
    return late, [obligation for obligation in owing if obligation is not late]


def _settle_with_a_delay(stage: Stage) -> None:
    staff = stage.staff()
    late, punctual = _publish_a_busy_day(stage)
    _record(stage, _payments(stage, punctual))
    delays.declare_delays(staff, stage.day)
    for currency, amount in late.debts.items():
        if approval := delays.cover(staff, late, "provider", currency, amount, PROVIDER):
            four_eyes.approve(stage.staff("operaciones2"), approval)
    pay_out(staff, stage.day)
    stage.notes["fx_late"] = late


def pay_late(stage: Stage) -> None:
    if late := stage.notes.pop("fx_late", None):
        _record(stage, _payments(stage, [late]))
        if late.pending_usd > 0:
            pay_out(stage.staff(), stage.day)
        delays.repay_providers(stage.staff(), late)


def _leave_today_under_way(stage: Stage) -> None:
    late, others = _publish_a_busy_day(stage)
    whole = _payments(stage, [late])[0]
    short = whole | {"amount": whole["amount"] - 1_000_000, "bank_reference": "COP9000001"}
    stray = whole | {"reference": "PAGO DIVISAS", "amount": Decimal(48_500_000), "bank_reference": "COP9000002"}
    _record(stage, [*_payments(stage, others[:-1]), short, stray | {"payer": "Banco Tucán S.A."}])
    _record(stage, _payments(stage, others[-1:]), approve=False)


def _order_again(stage: Stage, obligation: FxObligation) -> None:
    reason = "El banco rechazó la instrucción y no debitó la cuenta."
    if approval := reversals.reverse(stage.staff(), obligation.movements.latest("pk"), reason):
        four_eyes.approve(stage.staff("operaciones2"), approval)
    pay_out(stage.staff(), stage.day)


def settle(stage: Stage) -> None:
    if not Calendar().in_both_currencies(stage.day):
        return
    if stage.days_ago == 0:
        _leave_today_under_way(stage)
    elif stage.day == _day_of_the_delay(stage):
        _settle_with_a_delay(stage)
    elif matured(stage.day) and (payments := _payments(stage, publish(stage.staff(), stage.day))):
        _record(stage, payments)
        paid = pay_out(stage.staff(), stage.day).paid
        if stage.days_ago == 1:
            _order_again(stage, paid[-1].obligation)


SCENES = [Scene(keep_payment_details, 0), Scene(settle, 15), Scene(pay_late, 17, RECENT_DAYS)]
