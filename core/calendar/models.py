from django.db import models
from django.utils.translation import gettext_lazy as _


class Market(models.TextChoices):
    BOGOTA = "XBOG", _("Bogotá exchange")
    FEDERAL_RESERVE = "FED", _("Federal Reserve")


class CalendarChange(models.Model):
    """A closure that staff added, or a holiday that they lifted."""

    date = models.DateField(_("date"))
    market = models.CharField(_("market"), max_length=4, choices=Market, default=Market.BOGOTA)
    is_open = models.BooleanField(
        _("open"), default=False, help_text=_("Leave clear to add a closure. Tick to lift a holiday.")
    )
    reason = models.CharField(_("reason"), max_length=200)

    class Meta:
        verbose_name = _("calendar change")
        verbose_name_plural = _("calendar changes")
        constraints = [models.UniqueConstraint(fields=["date", "market"], name="one_change_per_market_day")]

    def __str__(self) -> str:
        return f"{self.get_market_display()} · {self.date:%d/%m/%Y}"
