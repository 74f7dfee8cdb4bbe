"""Stage 2: members pay the chamber, whole, and each payment is matched by its reference. [6.5.3.4, 6.5.3.5]

A payment is recorded whenever it arrives, whatever the stage: refusing it would only lose track of money.
"""

import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from accounts.approvals import services as four_eyes
from accounts.approvals.models import Approval
from accounts.segments.models import SegmentCode
from accounts.segments.sessions import business_date
from core import cases
from core.actors import Actor
from core.duties import Duty, require_duty
from core.errors import Conflict, RuleError, require_reason
from core.loading import LoadResult, apply_rows
from core.money import Currency, round_amount
from core.tables.columns import Record, Row
from core.transactions import writing
from settlement.fx import cash, notices
from settlement.fx.details import details_of
from settlement.fx.models import CashMovement, FxObligation, PayIn
from settlement.fx.words import money

ARTICLE = "6.5.3.4"
REFERENCE = re.compile(r"FX[0-9]{8}-[A-Z0-9_-]*[A-Z0-9]")
LARGEST_PAYMENT = 10**16


@dataclass(frozen=True)
class Payment:
    bank_reference: str
    value_date: date
    currency: str
    amount: Decimal
    reference: str = ""
    payer: str = ""
    account: str = ""

    @classmethod
    def of(cls, record: Record) -> "Payment":
        """From a row, a form, or the JSON that an approval held."""
        return cls(
            (record["bank_reference"] or "").strip().upper(),
            date.fromisoformat(str(record["value_date"])),
            str(record["currency"]),
            Decimal(record["amount"]),
            *((record.get(name) or "").strip() for name in ("reference", "payer", "account")),
        )


@dataclass(frozen=True)
class Recorded:
    result: LoadResult
    approval: Approval | None


def record_pay_ins(actor: Actor, rows: Iterable[Row], source: str) -> Recorded:
    """Holds the new payments for a second person, as one batch. The operator's command needs one too."""
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        fresh: dict[tuple[date, str, str], Payment] = {}
        outcome = "pending" if four_eyes.needs_second_person(actor, "fx_pay_ins") else "applied"
        result = apply_rows(rows, lambda record: outcome if _admit(Payment.of(record), fresh) else "repeated")
        payload = {"source": source, "payments": [asdict(payment) for payment in fresh.values()]}
        approval = four_eyes.hold(actor, "fx_pay_ins", payload, segment=SegmentCode.FX) if fresh else None
        for payment in () if approval else fresh.values():
            _record(actor, payment, source)
        return Recorded(result, approval)


def record_pay_in(actor: Actor, **record: object) -> Approval | None:
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        if not _admit(Payment.of(record), {}):
            raise Conflict("already_recorded", _("That payment is already recorded."), field="bank_reference")
        return record_pay_ins(actor, [(1, record)], PayIn.Source.TYPED).approval


def obligation_named(text: str) -> FxObligation | None:
    """Banks pad a reference with words of their own. Text that names two obligations names none."""
    references = {text.strip().upper(), *REFERENCE.findall(text.upper())}
    found = list(FxObligation.objects.filter(reference__in=references).select_related("clearing_member"))
    return found[0] if len(found) == 1 else None


def match(actor: Actor, pay_in: PayIn, reference: str, reason: str) -> Approval | None:
    """For a payment that came with a wrong reference or too early. It must still be whole."""
    with writing(pause_intake=True):
        _check_resolution(actor, pay_in, "match", reason)
        obligation = obligation_named(reference)
        if obligation is None:
            raise _mismatch(PayIn.Cause.UNKNOWN)
        if cause := _fault(pay_in, obligation):
            raise _mismatch(cause)
        if held := _hold_resolution(actor, pay_in, "match", reason, obligation.reference):
            return held
        cases.advance(actor, pay_in, "match", note=reason, obligation=obligation, cause="")
        _count(actor, pay_in, obligation)
        return None


def set_aside(actor: Actor, pay_in: PayIn, step: str, reason: str) -> Approval | None:
    """Records that an exception was sent back ("return") or never was a payment ("dismiss")."""
    with writing():
        _check_resolution(actor, pay_in, step, reason)
        if held := _hold_resolution(actor, pay_in, step, reason):
            return held
        cases.advance(actor, pay_in, step, note=reason)
        return None


def _admit(payment: Payment, fresh: dict[tuple[date, str, str], Payment]) -> bool:
    """Adds it to `fresh`, unless the bank's id shows that it is a payment already known."""
    if not 0 < payment.amount < LARGEST_PAYMENT or payment.amount != round_amount(payment.amount):
        raise RuleError("out_of_range", _("A payment is more than zero, with at most two decimals."), field="amount")
    if not payment.bank_reference:
        raise RuleError("incomplete", _("Give the bank's id for the transaction."), field="bank_reference")
    key = (payment.value_date, payment.currency, payment.bank_reference)
    recorded = PayIn.objects.filter(value_date=key[0], currency=key[1], bank_reference=key[2])
    # One that was set aside as mistyped must not keep the true payment out.
    if any(not _difference(each, payment) for each in recorded.filter(state=PayIn.State.DISMISSED)):
        return False
    known = fresh.get(key) or recorded.exclude(state=PayIn.State.DISMISSED).first()
    if known is None:
        fresh[key] = payment
    elif field := _difference(known, payment):
        message = _("Transaction %(id)s is already recorded with other terms.") % {"id": payment.bank_reference}
        raise Conflict("conflicting_duplicate", message, field=field)
    return known is None


def _difference(known: Payment | PayIn, payment: Payment) -> str:
    if known.amount != payment.amount:
        return "amount"
    return "reference" if obligation_named(known.reference) != obligation_named(payment.reference) else ""


def _record(actor: Actor, payment: Payment, source: str) -> None:
    obligation = obligation_named(payment.reference)
    pay_in = PayIn(**asdict(payment), source=source, obligation=obligation)
    if obligation is None:
        pay_in.cause = PayIn.Cause.UNKNOWN
    elif _is_other_account(payment):
        pay_in.cause = PayIn.Cause.OTHER_ACCOUNT
    else:
        pay_in.cause = _fault(pay_in, obligation) or ""
    pay_in.state = PayIn.State.EXCEPTION if pay_in.cause else PayIn.State.MATCHED
    pay_in.save()
    cases.record_opening(actor, pay_in, _("Payment recorded"))
    if obligation and pay_in.cause:
        notices.payment_not_counted(pay_in, obligation)
    elif obligation:
        _count(actor, pay_in, obligation)


def _is_other_account(payment: Payment) -> bool:
    if not payment.account or payment.currency not in Currency.values:
        return False
    ours, theirs = (re.sub(r"\W", "", text) for text in (details_of(None).account(payment.currency), payment.account))
    return bool(ours) and ours != theirs.upper()


def _fault(pay_in: PayIn, obligation: FxObligation) -> PayIn.Cause | None:
    if pay_in.currency not in Currency.values or obligation.net(pay_in.currency) >= 0:
        return PayIn.Cause.NOT_OWED
    owed = obligation.owes(pay_in.currency)
    if not owed:
        return PayIn.Cause.REPEATED
    if pay_in.amount != owed:
        return PayIn.Cause.SHORT if pay_in.amount < owed else PayIn.Cause.EXCESS
    return PayIn.Cause.NOT_YET_VALUED if pay_in.value_date > business_date(SegmentCode.FX) else None


def _mismatch(cause: PayIn.Cause) -> RuleError:
    message = _("The payment cannot be matched. %(cause)s.") % {"cause": cause.label}
    return RuleError(cause.value, message, article=ARTICLE, field="reference")


def _count(actor: Actor, pay_in: PayIn, obligation: FxObligation) -> None:
    cash.move(actor, obligation, "pay_in", CashMovement.Kind.PAY_IN, pay_in.currency, pay_in.amount, pay_in=pay_in)


def _check_resolution(actor: Actor, pay_in: PayIn, step: str, reason: str) -> None:
    require_duty(actor, Duty.OPERATIONS)
    cases.require_step(pay_in, step)
    require_reason(reason)


def _hold_resolution(actor: Actor, pay_in: PayIn, step: str, reason: str, reference: str = "") -> Approval | None:
    about = f"{pay_in} · {money(pay_in.currency, pay_in.amount)}"
    payload = {"pay_in": pay_in.pk, "about": about, "step": step, "reason": reason, "reference": reference}
    return four_eyes.hold(actor, "fx_exception", payload, segment=SegmentCode.FX)
