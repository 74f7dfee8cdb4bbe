from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.segments.models import Segment
from core.append_only import AppendOnly
from core.money import QuantityField


class Concept(models.TextChoices):
    POSITION_TRANSFER = "position_transfer", _("Position transfer (Z)")
    LATE_GIVE_UP = "late_give_up", _("Give-up of an older trade (G)")


class Charge(AppendOnly):
    """Something that a member owes a fee for. The tariff in force on its date prices it."""

    concept = models.CharField(_("concept"), max_length=20, choices=Concept)
    member = models.ForeignKey(Member, models.PROTECT, related_name="charges", verbose_name=_("member"))
    segment = models.ForeignKey(Segment, models.PROTECT, verbose_name=_("segment"))
    business_date = models.DateField(_("business date"))
    # The number of the case that caused it.
    reference = models.CharField(_("reference"), max_length=20)
    quantity = QuantityField(_("quantity"))

    class Meta:
        verbose_name = _("charge")
        verbose_name_plural = _("charges")
        constraints = [models.UniqueConstraint(fields=["reference", "segment"], name="one_charge_per_case")]

    def __str__(self) -> str:
        return f"{self.reference} · {self.member.code}"
