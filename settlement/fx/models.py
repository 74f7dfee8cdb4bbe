from decimal import Decimal

from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.members.models import Member
from accounts.segments.models import SegmentCode
from core import clock
from core.append_only import AppendOnly
from core.cases import Case, Transition
from core.documents.models import Document
from core.money import AmountField, Currency
from settlement.fx.words import money

ZERO = Decimal("0.00")

bic_format = RegexValidator(
    r"\A[A-Z0-9]{4}[A-Z]{2}[A-Z0-9]{2}([A-Z0-9]{3})?\Z", _("A BIC has 8 or 11 characters, as in AAAACOBBXXX.")
)
account_format = RegexValidator(r"\A[A-Z0-9-]+\Z", _("Use only letters, digits and hyphens."))


class FxObligation(Case):
    """A clearing member's frozen net for one settlement date. Positive is received. [6.5.3.1]"""

    class State(models.TextChoices):
        DUE = "due", pgettext_lazy("FX obligation", "To pay")
        LATE = "late", pgettext_lazy("FX obligation", "In delay")
        MET = "met", pgettext_lazy("FX obligation", "Awaiting pay-out")
        SETTLED = "settled", pgettext_lazy("FX obligation", "Settled")

    prefix = "OD"
    segment_id = SegmentCode.FX.value
    UNMET = (State.DUE, State.LATE)
    LIVE = (*UNMET, State.MET)
    transitions = {
        "publish": Transition(State.values, None, _("Obligation published")),
        "pay_in": Transition(UNMET, None, _("Payment received")),
        "delay": Transition([State.DUE], State.LATE, _("Not paid in time")),
        "apply_guarantees": Transition([State.LATE], None, _("Guarantees applied to the debt")),
        "meet": Transition(UNMET, State.MET, _("Nothing more is owed")),
        "pay_out": Transition([State.MET], None, _("The chamber ordered its payment")),
        "settle": Transition([State.MET], State.SETTLED, _("Obligation settled")),
        "pay_in_reversal": Transition(State.values, None, _("Pay-in reversed")),
        "pay_out_reversal": Transition([State.MET, State.SETTLED], None, _("Pay-out reversed")),
        "reopen": Transition([State.SETTLED], State.MET, _("Obligation reopened")),
        "due_again": Transition([State.MET], State.DUE, _("The payment is due again")),
        "late_again": Transition([State.MET], State.LATE, _("In delay again")),
    }

    state = models.CharField(_("state"), max_length=10, choices=State, db_index=True)
    clearing_member = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("clearing member"))
    settlement_date = models.DateField(_("settlement date"))
    reference = models.CharField(_("payment reference"), max_length=35, unique=True)
    cop = AmountField()
    usd = AmountField()
    gross_cop = AmountField()
    gross_usd = AmountField()
    # What has yet to move, signed like the net. `verify` rebuilds it from the cash movements.
    pending_cop = AmountField()
    pending_usd = AmountField()
    # Empty for one that the close froze before anybody published it.
    published_at = models.DateTimeField(pgettext_lazy("FX obligation", "published"), null=True)
    late_at = models.DateTimeField(_("in delay since"), null=True)

    class Meta:
        verbose_name = _("FX obligation")
        verbose_name_plural = _("FX obligations")
        constraints = [
            models.UniqueConstraint(fields=["settlement_date", "clearing_member"], name="one_obligation_per_date")
        ]

    def __str__(self) -> str:
        return self.reference

    def audience(self) -> list[str]:
        return [self.clearing_member.code]

    def net(self, currency: str) -> Decimal:
        return self.cop if currency == Currency.COP else self.usd

    def gross(self, currency: str) -> Decimal:
        return self.gross_cop if currency == Currency.COP else self.gross_usd

    def pending(self, currency: str) -> Decimal:
        return self.pending_cop if currency == Currency.COP else self.pending_usd

    def owes(self, currency: str) -> Decimal:
        return max(ZERO, -self.pending(currency))

    def awaits(self, currency: str) -> Decimal:
        return max(ZERO, self.pending(currency))

    def attempt(self, currency: str) -> int:
        """Which try its payment in that currency is on: the first, unless one was reversed."""
        return self.movements.filter(currency=currency).exclude(reverses=None).count() + 1

    @property
    def debts(self) -> dict[str, Decimal]:
        return {currency: self.owes(currency) for currency in Currency.values if self.owes(currency)}


class PayIn(Case):
    """Money that reached the chamber. It counts only once it is matched; until then it is an exception."""

    class State(models.TextChoices):
        EXCEPTION = "exception", _("Exception")
        MATCHED = "matched", pgettext_lazy("payment", "Matched")
        RETURNED = "returned", pgettext_lazy("payment", "Returned to the payer")
        DISMISSED = "dismissed", pgettext_lazy("payment", "Recorded by mistake")

    class Cause(models.TextChoices):
        UNKNOWN = "unknown", _("No obligation has that reference")
        OTHER_ACCOUNT = "other_account", _("Not credited to the settlement account")
        NOT_OWED = "not_owed", _("Nothing is owed in that currency")
        REPEATED = "repeated", _("Already paid")
        SHORT = "short", _("Less than is owed")
        EXCESS = "excess", _("More than is owed")
        NOT_YET_VALUED = "not_yet_valued", _("Its value date has not come")
        REVERSED = "reversed", _("Counted by mistake, and reversed")

    class Source(models.TextChoices):
        TYPED = "typed", _("Typed by staff")
        TABLE = "table", _("CSV or XLSX file")
        CAMT = "camt", _("Bank notification (camt.054)")

    prefix = "PG"
    transitions = {
        "match": Transition([State.EXCEPTION], State.MATCHED, _("Matched to an obligation")),
        "return": Transition([State.EXCEPTION], State.RETURNED, _("Payment returned to the payer")),
        "dismiss": Transition([State.EXCEPTION], State.DISMISSED, _("Payment set aside as a mistake")),
        "reverse": Transition([State.MATCHED], State.EXCEPTION, _("Pay-in reversed")),
    }

    state = models.CharField(_("state"), max_length=10, choices=State, db_index=True)
    cause = models.CharField(_("why it did not count"), max_length=15, choices=Cause, blank=True)
    source = models.CharField(_("how it was recorded"), max_length=5, choices=Source)
    bank_reference = models.CharField(_("bank's transaction id"), max_length=120)
    value_date = models.DateField(_("value date"))
    # Any ISO code: a bank may credit a currency that the chamber does not settle.
    currency = models.CharField(_("currency"), max_length=3)
    amount = AmountField(_("amount"))
    reference = models.CharField(_("payment reference"), max_length=140, blank=True)
    payer = models.CharField(_("payer"), max_length=140, blank=True)
    account = models.CharField(_("account credited"), max_length=34, blank=True)
    obligation = models.ForeignKey(
        FxObligation, models.PROTECT, null=True, related_name="pay_ins", verbose_name=_("FX obligation")
    )

    class Meta:
        verbose_name = _("FX pay-in")
        verbose_name_plural = _("FX pay-ins and exceptions")
        constraints = [
            models.UniqueConstraint(
                fields=["value_date", "currency", "bank_reference"],
                condition=~models.Q(state="dismissed"),
                name="one_pay_in_per_bank_id",
            )
        ]
        indexes = [models.Index(fields=["bank_reference"])]


class CashMovement(AppendOnly):
    """The chamber's cash book. Money that comes in is positive, and each settlement date stands alone."""

    class Kind(models.TextChoices):
        PAY_IN = "pay_in", _("Paid by the member")
        GUARANTEE = "guarantee", _("Taken from guarantees")
        PAY_OUT = "pay_out", _("Paid by the chamber")
        COVER = "cover", _("Lent by a liquidity provider")
        REPAYMENT = "repayment", _("Repaid to the liquidity provider")
        PAY_IN_REVERSAL = "pay_in_reversal", _("Pay-in reversed")
        PAY_OUT_REVERSAL = "pay_out_reversal", _("Pay-out reversed")

    # A provider's loan lets the others be paid, and leaves the late member's debt as it was.
    WITH_THE_MEMBER = (Kind.PAY_IN, Kind.GUARANTEE, Kind.PAY_OUT, Kind.PAY_IN_REVERSAL, Kind.PAY_OUT_REVERSAL)

    obligation = models.ForeignKey(
        FxObligation, models.PROTECT, related_name="movements", verbose_name=_("FX obligation")
    )
    kind = models.CharField(_("kind"), max_length=16, choices=Kind, db_index=True)
    currency = models.CharField(_("currency"), max_length=3, choices=Currency)
    amount = AmountField(_("amount"))
    at = models.DateTimeField(_("when"), default=clock.now)
    provider = models.CharField(_("liquidity provider"), max_length=140, blank=True)
    pay_in = models.ForeignKey(PayIn, models.PROTECT, null=True, related_name="movements")
    repays = models.OneToOneField("self", models.PROTECT, null=True, related_name="repayment")
    reverses = models.OneToOneField("self", models.PROTECT, null=True, related_name="reversal")
    # For staff only: it may name another member.
    reason = models.TextField(_("reason"), blank=True, db_default="")
    # One more than the reversals before it, in its obligation and currency.
    attempt = models.PositiveSmallIntegerField(db_default=1)
    instruction = models.ForeignKey(
        Document, models.PROTECT, null=True, related_name="+", verbose_name=_("payment instruction")
    )

    class Meta:
        verbose_name = _("FX cash movement")
        verbose_name_plural = _("FX cash book")
        constraints = [
            models.UniqueConstraint(
                fields=["obligation", "currency", "attempt"],
                condition=models.Q(kind__in=["pay_in", "pay_out"]),
                name="one_whole_payment_per_currency",
            )
        ]

    def __str__(self) -> str:
        return f"{self.obligation} · {self.get_kind_display()} · {money(self.currency, abs(self.amount))}"


class PaymentDetails(models.Model):
    """Where a clearing member is paid. With no member, the chamber's settlement accounts. [6.5.3.5]"""

    member = models.OneToOneField(
        Member, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("clearing member")
    )
    cud_account = models.CharField(_("CUD account"), max_length=34, blank=True, validators=[account_format])
    bic = models.CharField(_("own BIC"), max_length=11, blank=True, validators=[bic_format])
    bank_bic = models.CharField(_("BIC of its dollar bank"), max_length=11, blank=True, validators=[bic_format])
    usd_account = models.CharField(_("dollar account"), max_length=34, blank=True, validators=[account_format])

    class Meta:
        verbose_name = _("payment details")
        verbose_name_plural = _("FX payment details")

    def __str__(self) -> str:
        return str(self.member or _("The chamber"))

    def account(self, currency: str) -> str:
        return self.cud_account if currency == Currency.COP else self.usd_account

    def lacking(self, currency: str) -> list[str]:
        """The labels of what a payment in that currency needs and is not on record."""
        needed = ["cud_account"] if currency == Currency.COP else ["bic", "bank_bic", "usd_account"]
        fields = [field for field in self._meta.fields if field.name in needed]
        return [str(field.verbose_name) for field in fields if not getattr(self, field.name)]
