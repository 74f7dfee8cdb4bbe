from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.segments.models import SegmentCode
from accounts.segments.sessions import business_date
from core.money import Currency
from core.web.forms import ActionForm, CodeField, column_form, text_area
from settlement.fx import cash
from settlement.fx.columns import PAYMENT_COLUMNS
from settlement.fx.delays import CoverSource
from settlement.fx.models import FxObligation
from settlement.fx.reversals import standing_payments
from settlement.fx.words import listed, money

PaymentFields: Any = column_form("PaymentFields", PAYMENT_COLUMNS)


class PaymentForm(PaymentFields):
    def prepare(self) -> None:
        self.initial["value_date"] = business_date(SegmentCode.FX)
        self.fields["bank_reference"].help_text = _(
            "As CUD or the bank shows it. It keeps a payment from counting twice."
        )
        if isinstance(self.subject, FxObligation) and (debts := self.subject.debts):
            self.initial |= {"reference": self.subject.reference, "currency": next(iter(debts))}
            # Never filled in: the amount comes from the bank, not from what the chamber expects.
            hint = _("Type the amount that arrived. The member owes %(debts)s.")
            self.fields["amount"].help_text = hint % {"debts": listed(debts)}


class NotificationForm(ActionForm):
    file = forms.FileField(
        label=_("Bank notification (camt.054)"),
        help_text=_("XML, bare or in a Swift envelope. Only booked credits are pay-ins."),
        widget=forms.FileInput({"accept": ".xml"}),
    )


class MatchForm(ActionForm):
    reference = CodeField(label=_("The obligation's reference"), max_length=35)
    reason = text_area(_("Reason"))

    def prepare(self) -> None:
        if self.subject.obligation:
            self.initial["reference"] = self.subject.obligation.reference


class ReversalForm(ActionForm):
    payment = forms.ModelChoiceField(standing_payments(), label=_("Payment"), empty_label="—")
    reason = text_area(_("Reason"), help_text=_("The member is told of the reversal, but not of this reason."))

    def prepare(self) -> None:
        field: Any = self.fields["payment"]
        field.queryset = standing_payments().filter(obligation=self.subject)
        field.label_from_instance = lambda each: f"{each.get_kind_display()} · {money(each.currency, abs(each.amount))}"


class CoverForm(ActionForm):
    source = forms.ChoiceField(label=_("Covered by"), choices=CoverSource.choices)
    provider = forms.CharField(
        label=_("Liquidity provider"),
        required=False,
        max_length=140,
        widget=forms.TextInput({"data-only-if": "source=provider"}),
    )
    currency = forms.ChoiceField(label=_("Currency"), choices=Currency.choices)
    amount = forms.DecimalField(label=_("Amount"), decimal_places=2, max_digits=18)

    def prepare(self) -> None:
        if currency := next(iter(self.subject.debts), None):
            self.initial = {"currency": currency, "amount": cash.uncovered([self.subject], currency) or None}
