from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.registry.models import Account
from accounts.segments.models import Segment
from core import clock
from core.append_only import AppendOnly
from core.audit.models import Authored
from core.money import AmountField, Currency


class Guarantee(models.Model):
    """An account's guarantees in one currency [1.4.1.10]. It is kept so that no page has to work it out."""

    class State(models.TextChoices):
        COVERED = "covered", pgettext_lazy("guarantee", "Covered")
        SHORT = "short", pgettext_lazy("guarantee", "Shortfall")

    account = models.ForeignKey(Account, models.PROTECT, related_name="+", db_index=False, verbose_name=_("account"))
    currency = models.CharField(_("currency"), max_length=3, choices=Currency)
    required = AmountField(pgettext_lazy("guarantee", "required"), default=0, db_default=0)
    # The sum of its movements.
    posted = AmountField(pgettext_lazy("guarantee", "posted"), default=0, db_default=0)
    shortfall = AmountField(_("shortfall"), default=0, db_default=0)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.COVERED, db_default="covered")

    class Meta:
        verbose_name = _("guarantee")
        verbose_name_plural = _("guarantees")
        indexes = [models.Index(fields=["-shortfall", "-required", "id"])]
        constraints = [
            models.UniqueConstraint(fields=["account", "currency"], name="one_guarantee_per_currency"),
            models.CheckConstraint(condition=models.Q(posted__gte=0), name="guarantee_is_never_overdrawn"),
        ]

    def __str__(self) -> str:
        return f"{self.account} · {self.currency}"


class GuaranteeMovement(AppendOnly, Authored):
    class Kind(models.TextChoices):
        DEPOSIT = "deposit", pgettext_lazy("guarantee", "Deposit")
        WITHDRAWAL = "withdrawal", pgettext_lazy("guarantee", "Withdrawal")
        RETURN = "return", pgettext_lazy("guarantee", "Returned by the chamber")
        APPLICATION = "application", pgettext_lazy("guarantee", "Applied to a debt")

    guarantee = models.ForeignKey(Guarantee, models.PROTECT, related_name="movements", verbose_name=_("guarantee"))
    kind = models.CharField(_("kind"), max_length=12, choices=Kind)
    at = models.DateTimeField(_("when"), default=clock.now)
    business_date = models.DateField(_("business date"))
    # Negative for all but a deposit.
    amount = AmountField(_("amount"))
    balance = AmountField(_("posted afterwards"))
    # The bank's or custodian's, where staff gave one.
    reference = models.CharField(_("reference"), max_length=60, blank=True)
    reason = models.TextField(_("reason"))

    class Meta:
        verbose_name = _("guarantee movement")
        verbose_name_plural = _("guarantee movements")
        constraints = [
            models.UniqueConstraint(
                fields=["guarantee", "reference"], condition=~models.Q(reference=""), name="one_movement_per_reference"
            )
        ]

    def __str__(self) -> str:
        return f"{self.guarantee} · {self.get_kind_display()}"


class Valuation(models.Model):
    """When a segment's requirements were last worked out, and what that had to leave out."""

    segment = models.OneToOneField(Segment, models.PROTECT, related_name="+", verbose_name=_("segment"))
    at = models.DateTimeField(_("worked out"))
    # Codes of instruments with positions, and no price or no percentage.
    left_out = models.JSONField(default=list)

    def __str__(self) -> str:
        return str(self.segment)
