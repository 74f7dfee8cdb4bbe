"""Undoing a pay-in or a pay-out that was booked by mistake, with an opposite entry. [6.5.3.4, 6.5.3.5]"""

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.approvals import services as four_eyes
from accounts.approvals.models import Approval
from accounts.segments.models import SegmentCode
from accounts.segments.sessions import business_date
from core import cases
from core.actors import Actor
from core.duties import Duty, require_duty
from core.errors import Conflict, RuleError, require_reason
from core.transactions import writing
from settlement.fx import cash, notices
from settlement.fx.models import CashMovement, FxObligation, PayIn
from settlement.fx.words import money

Kind = CashMovement.Kind
_OPPOSITE: dict[str, str] = {Kind.PAY_IN: Kind.PAY_IN_REVERSAL, Kind.PAY_OUT: Kind.PAY_OUT_REVERSAL}


def standing_payments() -> QuerySet[CashMovement]:
    return CashMovement.objects.filter(kind__in=_OPPOSITE, reversal=None).order_by("pk")


def reverse(actor: Actor, payment: CashMovement, reason: str) -> Approval | None:
    """The obligation goes back to where it stood. A pay-in becomes an exception, to be matched anew or set aside."""
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        require_reason(reason)
        if not standing_payments().filter(pk=payment.pk).exists():
            raise Conflict("not_reversible", _("Only a pay-in or a pay-out can be reversed, and only once."))
        obligation = FxObligation.objects.get(pk=payment.obligation_id)
        if payment.kind == Kind.PAY_IN:
            _require_unspent(obligation, payment)
        about = f"{obligation} · {money(payment.currency, abs(payment.amount))}"
        payload = {"payment": payment.pk, "kind": payment.kind, "about": about, "reason": reason}
        if held := four_eyes.hold(actor, "fx_reversal", payload, segment=SegmentCode.FX):
            return held
        kind, currency = _OPPOSITE[payment.kind], payment.currency
        cash.move(actor, obligation, kind, kind, currency, -payment.amount, reverses=payment, reason=reason)
        _reopen(actor, obligation)
        if payment.pay_in:
            cases.advance(actor, payment.pay_in, "reverse", note=reason, cause=PayIn.Cause.REVERSED)
        notices.payment_reversed(obligation, payment)
        return None


def reverse_pay_in(actor: Actor, pay_in: PayIn, reason: str) -> Approval | None:
    with writing(pause_intake=True):
        cases.require_step(pay_in, "reverse")
        return reverse(actor, standing_payments().get(pay_in=pay_in), reason)


def _require_unspent(obligation: FxObligation, pay_in: CashMovement) -> None:
    if standing_payments().filter(obligation=obligation, kind=Kind.PAY_OUT).exists():
        message = _("%(member)s has been paid against this payment. Recover and reverse that pay-out first.")
        raise RuleError("already_paid_out", message % {"member": obligation.clearing_member.code}, article="6.5.3.5")
    day, currency = obligation.settlement_date, pay_in.currency
    if (held := cash.holdings([day])[day, currency]) < pay_in.amount:
        message = _(
            "Without this payment the chamber would have paid %(gap)s more than it received for that date. "
            "Recover and reverse pay-outs of at least that much first."
        )
        raise RuleError("not_enough_held", message % {"gap": money(currency, pay_in.amount - held)}, article="6.5.3.4")


def _reopen(actor: Actor, obligation: FxObligation) -> None:
    """The chamber's own mistake makes nobody late: a debt that was not in delay is due today."""
    if obligation.state == FxObligation.State.SETTLED:
        cases.advance(actor, obligation, "reopen")
    if obligation.debts and obligation.state == FxObligation.State.MET:
        step = "late_again" if obligation.late_at else "due_again"
        cases.advance(actor, obligation, step, deadline=business_date(SegmentCode.FX))
