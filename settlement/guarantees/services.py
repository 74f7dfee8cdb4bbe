"""Guarantees posted per account. [1.4.1.10, 6.3.2.1]"""

from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from accounts.registry.models import Account
from accounts.segments.models import SegmentCode
from accounts.segments.sessions import business_date
from core import formatting
from core.actors import Actor
from core.audit import log
from core.duties import Duty, require_duty
from core.errors import Conflict, RuleError, require_reason
from core.features import collect
from core.money import AMOUNT_PLACES, Currency, from_units, round_amount
from core.transactions import writing
from settlement.guarantees.models import Guarantee, GuaranteeMovement
from settlement.guarantees.requirement import requirements, revalue
from settlement.obligations import unmet_obligations

ARTICLE = "1.4.1.10"
LARGEST_BALANCE = 10**15

_Kind = GuaranteeMovement.Kind
_SUMMARIES = {
    _Kind.DEPOSIT: _("Guarantee deposited"),
    _Kind.WITHDRAWAL: _("Guarantee withdrawn"),
    _Kind.RETURN: _("Guarantee returned"),
    _Kind.APPLICATION: _("Guarantee applied to a debt"),
}


def posted(account: Account, currency: str) -> Decimal:
    amounts = Guarantee.objects.filter(account=account, currency=currency).values_list("posted", flat=True)
    return amounts.first() or Decimal("0.00")


def deposit(
    actor: Actor, account: Account, currency: str, amount: Decimal, reason: str, reference: str = ""
) -> GuaranteeMovement:
    with writing():
        require_duty(actor, Duty.RISK)
        if repeat := _already_recorded(account, currency, amount, reference):
            return repeat
        account.refresh_from_db()
        if not account.is_active:
            raise RuleError("account_closed", _("A closed account takes no guarantees."), field="account")
        if currency != Currency.COP and (account.segment_id != SegmentCode.FX or currency != Currency.USD):
            raise RuleError("pesos_only", _("Outside FX, guarantees are posted in pesos."), field="currency")
        return _move(actor, _Kind.DEPOSIT, account, currency, amount, reason, reference)


def withdraw(
    actor: Actor, account: Account, currency: str, amount: Decimal, reason: str, reference: str = ""
) -> GuaranteeMovement:
    """Only what the account does not need now, and nothing while its clearing member is behind."""
    with writing(pause_intake=True):
        require_duty(actor, Duty.RISK)
        if repeat := _already_recorded(account, currency, -amount, reference):
            return repeat
        if cause := unmet_obligations().get(account.clearing_member_id):
            message = _("Nothing can be withdrawn while %(member)s has obligations unmet: %(cause)s")
            details = {"member": account.clearing_member.code, "cause": cause}
            raise RuleError("obligations_unmet", message % details, article=ARTICLE)
        if account.segment_id == SegmentCode.FX and any(owes(account.member) for owes in collect("routine", "FX_LATE")):
            message = _("The member has an FX obligation in delay, so its FX guarantees stay until it pays.")
            raise RuleError("guarantee_needed", message, article="6.5.3.1")
        units = requirements(account.segment_id, account).amounts.get((account.pk, currency), 0)
        needed, held = from_units(units, AMOUNT_PLACES), posted(account, currency)
        if 0 < amount <= held and held - amount < needed:
            message = _("The account needs %(needed)s, so at most %(free)s can be withdrawn.") % {
                "needed": formatting.amount(needed),
                "free": formatting.amount(max(held - needed, Decimal(0))),
            }
            article = "6.3.2.1" if account.segment_id == SegmentCode.FX else ARTICLE
            raise RuleError("guarantee_needed", message, article=article, field="amount")
        return _move(actor, _Kind.WITHDRAWAL, account, currency, amount, reason, reference)


def give_back(actor: Actor, account: Account, currency: str, amount: Decimal, reason: str) -> GuaranteeMovement:
    """The caller authorises, and knows that the amount covers no debt."""
    with writing(pause_intake=True):
        return _move(actor, _Kind.RETURN, account, currency, amount, reason)


def apply_to_debt(actor: Actor, account: Account, currency: str, amount: Decimal, reason: str) -> GuaranteeMovement:
    """The chamber keeps the amount, against what the member failed to pay. The caller authorises."""
    with writing(pause_intake=True):
        return _move(actor, _Kind.APPLICATION, account, currency, amount, reason)


def revalue_all(actor: Actor) -> None:
    with writing():
        require_duty(actor, Duty.RISK)
        for segment in SegmentCode.values:
            revalue(segment)
        log.record(actor, "guarantee.revalued", _("Guarantees required worked out again"))


def _already_recorded(account: Account, currency: str, change: Decimal, reference: str) -> GuaranteeMovement | None:
    movements = GuaranteeMovement.objects.filter(guarantee__account=account, guarantee__currency=currency)
    earlier = movements.filter(reference=reference).first() if reference else None
    if earlier and earlier.amount != change:
        message = _("That reference is already recorded for this account, with another amount.")
        raise Conflict("reference_reused", message, field="reference")
    return earlier


def _move(
    actor: Actor, kind: _Kind, account: Account, currency: str, amount: Decimal, reason: str, reference: str = ""
) -> GuaranteeMovement:
    if not 0 < amount < LARGEST_BALANCE or round_amount(Decimal(amount)) != amount:
        raise RuleError("bad_amount", _("Give an amount above zero, with at most two decimals."), field="amount")
    require_reason(reason := reason.strip())
    guarantee, _is_new = Guarantee.objects.get_or_create(account=account, currency=currency)
    change = amount if kind == _Kind.DEPOSIT else -amount
    balance = guarantee.posted + change
    if balance < 0:
        message = _("The account has only %(posted)s posted.") % {"posted": formatting.amount(guarantee.posted)}
        raise RuleError("not_posted", message, article=ARTICLE, field="amount")
    if balance >= LARGEST_BALANCE:
        raise RuleError("bad_amount", _("That would leave more posted than an account can hold."), field="amount")
    Guarantee.objects.filter(pk=guarantee.pk).update(posted=balance)
    revalue(account.segment_id, account)
    movement = GuaranteeMovement.objects.create(
        **log.authorship(actor),
        guarantee=guarantee,
        kind=kind,
        business_date=business_date(account.segment_id),
        amount=change,
        balance=balance,
        reference=reference,
        reason=reason,
    )
    log.record(
        actor,
        f"guarantee.{kind}",
        _SUMMARIES[kind],
        guarantee,
        members=[account.member.code, account.clearing_member.code],
        segment=account.segment_id,
        note=reason,
        detail={"currency": currency, "amount": change, "posted": balance},
    )
    return movement
