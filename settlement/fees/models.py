from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.segments.models import Segment, SegmentCode
from core import clock, formatting
from core.append_only import AppendOnly
from core.money import AmountField, PriceField, QuantityField
from operations.charges.models import Charge, Concept


class FeeConcept(models.TextChoices):
    POSITION_TRANSFER = Concept.POSITION_TRANSFER.value, Concept.POSITION_TRANSFER.label
    LATE_GIVE_UP = Concept.LATE_GIVE_UP.value, Concept.LATE_GIVE_UP.label
    CLEARING = "clearing", _("Clearing of accepted trades")


class Tariff(models.Model):
    """In pesos, from its date until the next one for the same concept and segment."""

    concept = models.CharField(_("concept"), max_length=20, choices=FeeConcept)
    segment = models.ForeignKey(Segment, models.PROTECT, related_name="+", verbose_name=_("segment"))
    valid_from = models.DateField(_("in force from"))
    fixed = AmountField(_("fee per case"), default=0)
    # Per contract, share or dollar.
    per_unit = PriceField(_("fee per unit"), default=0)

    class Meta:
        verbose_name = _("tariff")
        verbose_name_plural = _("tariffs")
        constraints = [models.UniqueConstraint(fields=["concept", "segment", "valid_from"], name="one_tariff_per_date")]

    def __str__(self) -> str:
        segment = SegmentCode(self.segment_id).label
        return f"{self.get_concept_display()} · {segment} · {formatting.day(self.valid_from)}"


class FeeStatement(AppendOnly):
    member = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("member"))
    # Its first day.
    month = models.DateField(_("month"))
    issued_on = models.DateField(_("date of issue"), default=clock.today)
    total = AmountField(_("total (COP)"))

    class Meta:
        verbose_name = _("fee statement")
        verbose_name_plural = _("fee statements")
        constraints = [models.UniqueConstraint(fields=["member", "month"], name="one_fee_statement_per_month")]

    def __str__(self) -> str:
        return f"{self.member.code} · {formatting.month(self.month)}"


class FeeLine(AppendOnly):
    """A charge, or one day's volume in one segment. The tariff that priced it can no longer change."""

    statement = models.ForeignKey(FeeStatement, models.PROTECT, related_name="lines")
    tariff = models.ForeignKey(Tariff, models.PROTECT, related_name="lines", verbose_name=_("tariff"))
    charge = models.OneToOneField(Charge, models.PROTECT, null=True, related_name="+")
    business_date = models.DateField(_("business date"))
    quantity = QuantityField(_("quantity"))
    amount = AmountField(_("amount"))

    def __str__(self) -> str:
        return f"{self.statement} · {self.tariff}"


class BilledMonth(AppendOnly):
    """Every member that owed a fee for this month has its statement."""

    month = models.DateField(primary_key=True)

    def __str__(self) -> str:
        return formatting.month(self.month)
