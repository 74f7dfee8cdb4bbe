from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.segments.models import Segment
from core.money import PriceField


class InstrumentKind(models.TextChoices):
    FUTURE = "future", _("Future")
    FX_SPOT = "fx_spot", _("FX spot")
    CASH = "cash", _("Cash trade")
    REPO = "repo", _("Repo")
    LOAN = "loan", _("Securities loan")


class Instrument(models.Model):
    code = models.CharField(_("instrument"), max_length=30, unique=True)
    segment = models.ForeignKey(Segment, models.PROTECT, verbose_name=_("segment"))
    kind = models.CharField(_("kind"), max_length=10, choices=InstrumentKind)
    multiplier = PriceField(_("multiplier"))
    last_trading_date = models.DateField(_("last trading date"), null=True, blank=True)
    expiry_date = models.DateField(_("expiry date"), null=True, blank=True)
    guarantee_percent = PriceField(_("guarantee (%)"), null=True, blank=True)

    class Meta:
        verbose_name = _("instrument")
        verbose_name_plural = _("instruments")

    def __str__(self) -> str:
        return self.code

    @property
    def purpose(self) -> str:
        """Which of the equities own accounts may hold it. [4.3.1.1]"""
        return "cash" if self.kind == InstrumentKind.CASH else "financing"


class Price(models.Model):
    """An instrument's closing price."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="prices", verbose_name=_("instrument"))
    date = models.DateField(_("date"))
    price = PriceField(_("price"))

    class Meta:
        verbose_name = _("price")
        verbose_name_plural = _("prices")
        constraints = [models.UniqueConstraint(fields=["date", "instrument"], name="one_price_per_day")]

    def __str__(self) -> str:
        return f"{self.instrument} {self.date:%d/%m/%Y}"
