"""Each member's monthly statement of fees. Once issued it never changes."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db.models import Min, Sum
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.segments.models import Session
from core import formatting
from core.actors import SYSTEM, Actor
from core.audit import log
from core.calendar.days import DAY, Calendar, month_end
from core.duties import Duty, require_duty
from core.errors import RuleError
from core.transactions import writing
from operations.annulments.models import Annulment
from operations.charges.models import Charge
from operations.journal.models import Entry
from settlement.fees import notices
from settlement.fees.models import BilledMonth, FeeConcept, FeeLine, FeeStatement, Tariff
from settlement.fees.parameters import BILLING_WAIT
from settlement.fees.tariffs import fee, fee_of, unpriced_charges, with_tariff


@dataclass
class Billing:
    issued: list[FeeStatement] = field(default_factory=list)
    # Members whose statement waits, because a charge of theirs has no tariff.
    held: list[str] = field(default_factory=list)

    @property
    def announcement(self) -> str:
        text = _("Statements issued: %(count)s.") % {"count": len(self.issued)}
        if self.held:
            text += " " + _("Waiting for a tariff: %(codes)s.") % {"codes": ", ".join(self.held)}
        return text


def last_session_before_billing(month: date) -> date:
    return Calendar().add(month_end(month), BILLING_WAIT.get())


def is_over(month: date) -> bool:
    """Every segment that worked in the month has closed its last session before billing."""
    calendar = Calendar()
    last = calendar.add(last_session_before_billing(month) + DAY, -1)
    worked = set(Session.objects.filter(business_date__range=(month, month_end(month))).values_list("segment"))
    closed = set(Session.objects.filter(business_date__gte=last).exclude(closed_at=None).values_list("segment"))
    return bool(worked) and worked <= closed


def bill_month(actor: Actor, month: date) -> Billing:
    """Issues the statements that the month still lacks. A member that owes no fee gets none."""
    require_duty(actor, Duty.OPERATIONS)
    month, billing = month.replace(day=1), Billing()
    if not Session.objects.filter(business_date__year=month.year, business_date__month=month.month).exists():
        raise RuleError("no_sessions", _("There was no session in that month."), field="month")
    if not is_over(month):
        message = _("That month is billed once the session of %(date)s has closed.")
        details = {"date": formatting.day(last_session_before_billing(month))}
        raise RuleError("month_not_over", message % details, field="month")
    if BilledMonth.objects.filter(month=month).exists():
        return billing
    # A transaction per member, so that adding up a month of trades never holds other writers for long.
    for member in Member.objects.order_by("code"):
        with writing():
            if FeeStatement.objects.filter(member=member, month=month).exists():
                continue
            if unpriced_charges().filter(member=member, business_date__range=(month, month_end(month))).exists():
                billing.held.append(member.code)
            elif lines := [*_charge_lines(member, month), *_clearing_lines(member, month)]:
                billing.issued.append(_issue(actor, member, month, lines))
    with writing():
        if not billing.held and BilledMonth.objects.get_or_create(month=month)[1]:
            log.record(actor, "fees.billed", _("A month's fees billed"), detail={"month": month})
    return billing


def bill_due_months() -> None:
    if (first := Session.objects.aggregate(first=Min("business_date"))["first"]) is None:
        return
    billed, month = set(BilledMonth.objects.values_list("month", flat=True)), first.replace(day=1)
    while month in billed or is_over(month):
        if month not in billed:
            bill_month(SYSTEM, month)
        month = month_end(month) + DAY


def _charge_lines(member: Member, month: date) -> Iterator[FeeLine]:
    charges = Charge.objects.filter(member=member, business_date__range=(month, month_end(month)))
    for charge in with_tariff(charges).order_by("pk"):
        yield FeeLine(
            tariff_id=charge.tariff_id,
            charge=charge,
            business_date=charge.business_date,
            quantity=charge.quantity,
            amount=fee_of(charge),
        )


def _clearing_lines(member: Member, month: date) -> Iterator[FeeLine]:
    """Assumed: each side of a firm trade pays, and it stays with the member that traded it."""
    clearing = Tariff.objects.filter(concept=FeeConcept.CLEARING, valid_from__lte=month_end(month))
    if not (tariffs := list(clearing.order_by("-valid_from"))):
        return
    sides = Entry.objects.filter(
        member=member, kind=Entry.Kind.ACCEPTANCE, business_date__range=(month, month_end(month))
    ).exclude(trade__in=Annulment.objects.filter(business_date__gte=month).values("trade"))
    volumes = sides.values_list("business_date", "segment").annotate(total=Sum("quantity"))
    for day, segment, quantity in volumes.order_by("business_date", "segment_id"):
        tariff = next((each for each in tariffs if each.segment_id == segment and each.valid_from <= day), None)
        if tariff and tariff.per_unit:
            amount = fee(tariff.fixed, tariff.per_unit, quantity)
            yield FeeLine(tariff=tariff, business_date=day, quantity=quantity, amount=amount)


def _issue(actor: Actor, member: Member, month: date, lines: list[FeeLine]) -> FeeStatement:
    total = sum((line.amount for line in lines), Decimal(0))
    statement = FeeStatement.objects.create(member=member, month=month, total=total)
    for line in lines:
        line.statement = statement
    FeeLine.objects.bulk_create(lines)
    summary = _("Fee statement issued")
    log.record(actor, "feestatement.issued", summary, statement, members=[member.code], detail={"total": total})
    notices.send_statement(statement)
    return statement
