from decimal import Decimal

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from accounts.approvals.guarded import Guarded, Payload
from core.actors import Actor
from core.duties import Duty
from core.money import Currency
from core.tables.columns import Kind
from core.web.shown import Panel, Shown
from settlement.fx import delays, details, payins, reversals
from settlement.fx.columns import PAYMENT_COLUMNS, amount_column
from settlement.fx.models import ZERO, CashMovement, FxObligation, PayIn, PaymentDetails
from settlement.fx.payins import Payment
from settlement.fx.words import listed, money


def _record(actor: Actor, payload: Payload) -> object:
    return payins.record_pay_ins(actor, enumerate(payload["payments"], 1), payload["source"])


def _describe_payments(payload: Payload) -> str:
    payments, totals = [Payment.of(record) for record in payload["payments"]], dict[str, Decimal]()
    for payment in payments:
        totals[payment.currency] = totals.get(payment.currency, ZERO) + payment.amount
    if len(payments) == 1:
        return " · ".join(filter(None, [listed(totals), payments[0].reference, payments[0].bank_reference]))
    text = ngettext("%(count)s payment: %(totals)s", "%(count)s payments: %(totals)s", len(payments))
    return text % {"count": len(payments), "totals": listed(totals)}


def _still_owed(payment: Payment) -> Decimal | None:
    obligation = payins.obligation_named(payment.reference)
    return obligation.owes(payment.currency) if obligation and payment.currency in Currency.values else None


def _payments(payload: Payload) -> Panel:
    columns = [Shown(**vars(column) | {"choices": None}) for column in PAYMENT_COLUMNS]
    columns = [column.but(kind=Kind.CODE) if column.name == "currency" else column for column in columns]
    columns.append(amount_column("owed", _("Owed under that reference now"), _still_owed))
    return Panel(_("Payments"), columns, [Payment.of(record) for record in payload["payments"]], name="payments")


def _resolve(actor: Actor, payload: Payload) -> object:
    pay_in = PayIn.objects.get(pk=payload["pay_in"])
    if payload["step"] == "match":
        return payins.match(actor, pay_in, payload["reference"], payload["reason"])
    return payins.set_aside(actor, pay_in, payload["step"], payload["reason"])


def _describe_resolution(payload: Payload) -> str:
    outcome = PayIn.transitions[payload["step"]].done
    details = [payload["about"], outcome, payload["reference"], payload["reason"]]
    return " · ".join(str(detail) for detail in details if detail)


def _reverse(actor: Actor, payload: Payload) -> object:
    return reversals.reverse(actor, CashMovement.objects.get(pk=payload["payment"]), payload["reason"])


def _describe_reversal(payload: Payload) -> str:
    return f"{CashMovement.Kind(payload['kind']).label} · {payload['about']} · {payload['reason']}"


def _cover(actor: Actor, payload: Payload) -> object:
    obligation, amount = FxObligation.objects.get(pk=payload["obligation"]), Decimal(payload["amount"])
    return delays.cover(actor, obligation, payload["source"], payload["currency"], amount, payload["provider"])


def _describe_cover(payload: Payload) -> str:
    source = payload["provider"] or delays.CoverSource(payload["source"]).label
    return f"{payload['about']} · {money(payload['currency'], payload['amount'])} · {source}"


def _describe_details(payload: Payload) -> str:
    owner = payload.get("member") or details.Owner.CHAMBER.label
    labelled = ((PaymentDetails._meta.get_field(name), payload[name]) for name in details.FIELDS if name in payload)
    return " · ".join([str(owner), *(f"{field.verbose_name}: {value or '—'}" for field, value in labelled)])  # type: ignore[union-attr]


GUARDED = [
    Guarded(name, label, run, describe, detail=detail, duty=Duty.OPERATIONS, pauses_intake=True)
    for name, label, run, describe, detail in (
        ("fx_pay_ins", _("Record FX pay-ins"), _record, _describe_payments, _payments),
        ("fx_exception", _("Resolve an FX payment exception"), _resolve, _describe_resolution, None),
        ("fx_reversal", _("Reverse an FX payment"), _reverse, _describe_reversal, None),
        ("fx_cover", _("Cover an FX delay"), _cover, _describe_cover, None),
        ("fx_payment_details", _("Change FX payment details"), details.save_details, _describe_details, None),
    )
]
