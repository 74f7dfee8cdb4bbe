"""Stage 3: the chamber pays, whole, those who have paid, out of what it holds. [6.5.3.4, 6.5.3.5]"""

import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext, pgettext_lazy

from accounts.segments.models import WindowName
from core.actors import Actor
from core.documents.models import Document
from core.documents.store import file_document
from core.duties import Duty, require_duty
from core.errors import Conflict, RuleError
from core.money import Currency
from core.transactions import writing
from settlement.fx import cash, instructions, notices
from settlement.fx.dates import require_stage
from settlement.fx.models import CashMovement, FxObligation, PaymentDetails
from settlement.fx.publishing import obligations_on
from settlement.fx.words import listed

ARTICLE = "6.5.3.5"


class Status(models.TextChoices):
    READY = "ready", pgettext_lazy("pay-out", "Ready")
    NO_DETAILS = "blocked", _("Payment details missing")
    NO_FUNDS = "short", _("Waiting for funds")
    HELD = "held", pgettext_lazy("pay-out", "Held")


@dataclass(frozen=True)
class Payout:
    obligation: FxObligation
    currency: str
    amount: Decimal
    payer: PaymentDetails
    payee: PaymentDetails
    status: Status = Status.READY
    refusal: RuleError | None = None

    @property
    def reference(self) -> str:
        """A bank would take a second instruction with the first one's id for a duplicate."""
        attempt = self.obligation.attempt(self.currency)
        return self.obligation.reference + (f"-{attempt}" if attempt > 1 else "")


@dataclass(frozen=True)
class PaidOut:
    paid: list[Payout]
    left: list[Payout]

    @property
    def announcement(self) -> str:
        made, left = len(self.paid), len(self.left)
        text = ngettext(
            "%(count)s payment ordered. Send its instruction to the bank.",
            "%(count)s payments ordered. Send their instructions to the banks.",
            made,
        ) % {"count": made}
        waiting = ngettext("%(count)s must wait.", "%(count)s more must wait.", left) % {"count": left}
        return f"{text} {waiting}" if left else text


def plan(obligations: Sequence[FxObligation]) -> list[Payout]:
    """What each is still to receive, and whether it can be paid now.

    Assumed: when funds fall short the smallest go first, which leaves the fewest members waiting.
    """
    held = cash.holdings(obligation.settlement_date for obligation in obligations)
    details = {each.member_id: each for each in PaymentDetails.objects.select_related("member")}
    payer, payouts = details.get(None, PaymentDetails()), []
    for currency in Currency.values:
        for obligation in sorted(obligations, key=lambda each: (each.awaits(currency), each.reference)):
            if not (amount := obligation.awaits(currency)):
                continue
            payee = details.get(obligation.clearing_member_id, PaymentDetails(member=obligation.clearing_member))
            fund = (obligation.settlement_date, currency)
            status, refusal = _judge(obligation, currency, held[fund], (payer, payee))
            if status is Status.READY:
                held[fund] -= amount
            payouts.append(Payout(obligation, currency, amount, payer, payee, status, refusal))
    return payouts


def awaiting_pay_out() -> list[FxObligation]:
    return list(FxObligation.objects.filter(state=FxObligation.State.MET).select_related("clearing_member"))


def pay_out(actor: Actor, day: date) -> PaidOut:
    """Pays all that can be paid for that settlement date. If nothing can, it says why."""
    with writing(pause_intake=True):
        return _pay_or_refuse(actor, obligations_on(day))


def release(actor: Actor, obligation: FxObligation) -> PaidOut:
    with writing(pause_intake=True):
        obligation.refresh_from_db()
        return _pay_or_refuse(actor, [obligation])


def pay_out_all_ready(actor: Actor) -> None:
    """The timetable's turn. What cannot be paid waits on the board, and so does a pay-out that staff reversed."""
    with writing(pause_intake=True):
        reversals = CashMovement.objects.filter(kind=CashMovement.Kind.PAY_OUT_REVERSAL)
        left_to_staff = set(reversals.values_list("obligation", flat=True))
        waiting = [each for each in awaiting_pay_out() if each.pk not in left_to_staff]
        for day in sorted({each.obligation.settlement_date for each in plan(waiting) if each.status is Status.READY}):
            _pay_or_refuse(actor, [each for each in waiting if each.settlement_date == day])


def _judge(
    obligation: FxObligation, currency: str, held: Decimal, parties: Iterable[PaymentDetails]
) -> tuple[Status, RuleError | None]:
    if obligation.debts:
        message = _("%(member)s still owes %(debts)s, and nobody is paid before paying.")
        terms = {"member": obligation.clearing_member.code, "debts": listed(obligation.debts)}
        return Status.HELD, RuleError("has_not_paid", message % terms, article=ARTICLE)
    for party in parties:
        if lacking := party.lacking(currency):
            message = _("%(party)s has no %(details)s on record. Add that under FX payment details.")
            terms = {"party": str(party), "details": ", ".join(lacking)}
            return Status.NO_DETAILS, RuleError("payment_details_missing", message % terms, article=ARTICLE)
    if held < obligation.awaits(currency):
        return Status.NO_FUNDS, cash.lack_of_funds(currency, held, obligation.awaits(currency))
    return Status.READY, None


def _pay_or_refuse(actor: Actor, obligations: Sequence[FxObligation]) -> PaidOut:
    require_duty(actor, Duty.OPERATIONS)
    today = require_stage(WindowName.FX_PAY_OUT, WindowName.FX_DELAYS)
    payouts = sorted(plan(obligations), key=lambda payout: list(Status).index(payout.status))
    if not payouts:
        raise Conflict("nothing_to_pay_out", _("The chamber has nothing left to pay there."))
    if payouts[0].refusal:
        raise payouts[0].refusal
    ready = [payout for payout in payouts if payout.status is Status.READY]
    if pesos := [payout for payout in ready if payout.currency == Currency.COP]:
        content = instructions.cud_file([_transfer(payout, today) for payout in pesos])
        _book(actor, pesos, _file(actor, content, _cud_filename(pesos[0].obligation.settlement_date)))
    for payout in ready:
        if payout.currency == Currency.USD:
            content = instructions.pacs009(_transfer(payout, today))
            _book(actor, [payout], _file(actor, content, f"pacs009-{payout.reference}.xml"))
    return PaidOut(ready, payouts[len(ready) :])


def _cud_filename(day: date) -> str:
    """One file pays several members, so it is numbered within its date."""
    earlier = CashMovement.objects.filter(
        obligation__settlement_date=day, kind=CashMovement.Kind.PAY_OUT, currency=Currency.COP
    )
    return f"CUD-{day:%Y%m%d}-{earlier.values('instruction').distinct().count() + 1}.csv"


def _transfer(payout: Payout, today: date) -> instructions.Transfer:
    member, reference = payout.obligation.clearing_member, payout.reference
    return instructions.Transfer(reference, today, payout.amount, payout.payer, payout.payee, member.nit, member.name)


def _file(actor: Actor, content: bytes, filename: str) -> Document:
    return file_document(actor, io.BytesIO(content), filename=filename, title=filename, purpose="instruction")


def _book(actor: Actor, payouts: Iterable[Payout], instruction: Document) -> None:
    for payout in payouts:
        obligation, kind = payout.obligation, CashMovement.Kind.PAY_OUT
        cash.move(actor, obligation, "pay_out", kind, payout.currency, -payout.amount, instruction=instruction)
        notices.paid_out(obligation, payout.currency, payout.payee.account(payout.currency))
