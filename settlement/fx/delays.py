"""Stage 4: delays and their cover. [6.5.3.4]

A delay by itself changes no member's status or limit. The late member's pay-out stays held until it pays.
"""

from datetime import date
from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.approvals import services as four_eyes
from accounts.approvals.models import Approval
from accounts.members.models import Member
from accounts.segments.models import SegmentCode, WindowName
from core import cases, clock
from core.actors import Actor
from core.audit import log
from core.duties import Duty, require_duty
from core.errors import Conflict, RuleError
from core.money import round_amount
from core.transactions import rehearsal, writing
from settlement.fx import cash, notices
from settlement.fx.dates import STAGES, matured, require_stage
from settlement.fx.models import CashMovement, FxObligation
from settlement.fx.publishing import freeze
from settlement.fx.returns import fx_account
from settlement.fx.words import money
from settlement.guarantees.services import apply_to_debt


class CoverSource(models.TextChoices):
    PROVIDER = "provider", _("A liquidity provider")
    GUARANTEES = "guarantees", _("The member's guarantees")


def declare_delays(actor: Actor, day: date) -> list[FxObligation]:
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        require_stage(WindowName.FX_DELAYS)
        if late := mark_late(actor, day):
            return late
        raise Conflict("nobody_late", _("Every obligation of that date is paid or already in delay."))


def mark_late(actor: Actor, day: date | None = None) -> list[FxObligation]:
    due = FxObligation.objects.filter(state=FxObligation.State.DUE).select_related("clearing_member")
    late = list((due.filter(settlement_date=day) if day else due).order_by("pk"))
    for obligation in late:
        cases.advance(actor, obligation, "delay", late_at=clock.now())
        if obligation.published_at:
            notices.delay(obligation)
    return late


def end_the_day(actor: Actor, today: date) -> None:
    """What matured and is unpaid becomes a delay, published or not. Nothing here can refuse the close."""
    for day in matured(today):
        freeze(actor, day, today)
    mark_late(actor)


def cover(
    actor: Actor, obligation: FxObligation, source: str, currency: str, amount: Decimal, provider: str = ""
) -> Approval | None:
    """A provider's loan lets the others be paid. Only the member's own guarantees lessen its debt."""
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        obligation.refresh_from_db()
        provider = provider.strip() if source == CoverSource.PROVIDER else ""
        if four_eyes.needs_second_person(actor, "fx_cover"):
            with rehearsal():
                _cover(actor, FxObligation.objects.get(pk=obligation.pk), source, currency, amount, provider)
            terms = {"source": source, "currency": currency, "amount": amount, "provider": provider}
            payload = {"obligation": obligation.pk, "about": obligation.reference, **terms}
            return four_eyes.hold(actor, "fx_cover", payload, segment=SegmentCode.FX)
        _cover(actor, obligation, source, currency, amount, provider)
        return None


def repay_providers(actor: Actor, obligation: FxObligation) -> None:
    """Records that the loans for this obligation went back, once the member has paid in their currency."""
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        obligation.refresh_from_db()
        if not (loans := repayable(obligation)):
            message = _("There is no cover to repay: a provider is repaid once the late member has paid.")
            raise Conflict("nothing_to_repay", message, article=STAGES)
        for loan in loans:
            kind = CashMovement.Kind.REPAYMENT
            cash.enter(obligation, kind, loan.currency, -loan.amount, provider=loan.provider, repays=loan)
            note = f"{money(loan.currency, loan.amount)} · {loan.provider}"
            log.record(actor, "fxobligation.repaid", kind.label, obligation, note=note)


def repayable(obligation: FxObligation) -> list[CashMovement]:
    loans = cash.open_loans().filter(obligation=obligation).order_by("pk")
    return [loan for loan in loans if not obligation.owes(loan.currency)]


def is_late(member: Member) -> bool:
    """On any date, published or not."""
    return FxObligation.objects.filter(clearing_member=member, state=FxObligation.State.LATE).exists()


def unmet_obligations() -> dict[int, str]:
    late = FxObligation.objects.filter(state=FxObligation.State.LATE).exclude(published_at=None)
    reason = _("FX obligation %(reference)s is in delay.")
    rows = late.order_by("-settlement_date").values_list("clearing_member", "reference")
    return {member: reason % {"reference": reference} for member, reference in rows}


def _cover(actor: Actor, obligation: FxObligation, source: str, currency: str, amount: Decimal, provider: str) -> None:
    if obligation.state != FxObligation.State.LATE:
        raise Conflict("not_late", _("Only an obligation in delay is covered."), article=STAGES)
    from_guarantees = CoverSource(source) is CoverSource.GUARANTEES
    most = obligation.owes(currency) if from_guarantees else cash.uncovered([obligation], currency)
    if not 0 < amount <= most or amount != round_amount(amount):
        message = _("Cover is more than zero and at most the shortfall, %(most)s.") % {"most": money(currency, most)}
        raise RuleError("beyond_the_shortfall", message, article=STAGES, field="amount")
    if from_guarantees:
        if (account := fx_account(obligation.clearing_member)) is None:
            raise RuleError("no_guarantees", _("The member has posted no FX guarantees."), field="source")
        apply_to_debt(actor, account, currency, amount, obligation.reference)
        cash.move(actor, obligation, "apply_guarantees", CashMovement.Kind.GUARANTEE, currency, amount)
        notices.guarantees_applied(obligation, currency, amount)
        return
    if not provider:
        raise RuleError("provider_required", _("Name the liquidity provider."), field="provider")
    cash.enter(obligation, CashMovement.Kind.COVER, currency, amount, provider=provider)
    note = f"{money(currency, amount)} · {provider}"
    log.record(actor, "fxobligation.covered", CashMovement.Kind.COVER.label, obligation, note=note)
