from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.registry.models import Account
from core.money import AmountField, Currency


class FxLimit(models.Model):
    """The largest net amount that `member` may owe on one settlement date.

    The chamber sets a clearing member's own. A clearing member may set one for a member that it clears.
    """

    clearing_member = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("clearing member"))
    member = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("applies to"))
    currency = models.CharField(_("currency"), max_length=3, choices=Currency)
    limit = AmountField(_("limit"))

    class Meta:
        verbose_name = _("FX limit")
        verbose_name_plural = _("FX limits")
        constraints = [
            models.UniqueConstraint(fields=["clearing_member", "member", "currency"], name="one_limit_per_currency")
        ]

    def __str__(self) -> str:
        return f"{self.member.code} {self.currency}"


class FxBalance(models.Model):
    """An FX account's running totals for one settlement date: a projection of its live trades."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="+", verbose_name=_("account"))
    settlement_date = models.DateField(_("settlement date"))
    usd_bought = AmountField(_("dollars bought"), default=0)
    usd_sold = AmountField(_("dollars sold"), default=0)
    cop_for_buys = AmountField(_("pesos for the dollars bought"), default=0)
    cop_for_sells = AmountField(_("pesos for the dollars sold"), default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["settlement_date", "account"], name="one_balance_per_date")]

    def __str__(self) -> str:
        return f"{self.account} {self.settlement_date:%d/%m/%Y}"

    @property
    def usd(self) -> Decimal:
        """Positive is received. [6.5.3.3]"""
        return self.usd_bought - self.usd_sold

    @property
    def cop(self) -> Decimal:
        """Positive is received. [6.5.3.2]"""
        return self.cop_for_sells - self.cop_for_buys


class Withdrawal(models.Model):
    """A trade taken out of netting, and so out of the balances. [6.3.3.1]"""

    trade = models.OneToOneField("operations.Trade", models.PROTECT, related_name="withdrawal")

    def __str__(self) -> str:
        return str(self.trade)


class Cutoff(models.Model):
    """A settlement date whose obligations are published. It takes no more trades and gives none back."""

    date = models.DateField(primary_key=True)

    def __str__(self) -> str:
        return str(self.date)
