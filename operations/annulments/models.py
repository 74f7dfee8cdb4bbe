from django.db import models
from django.utils.translation import gettext_lazy as _

from core import clock
from core.append_only import AppendOnly
from operations.trades.models import Trade


class Annulment(AppendOnly):
    """One row for each annulled trade. Volumes and fees leave out the trades that have one. [4.2.3.2]"""

    trade = models.OneToOneField(Trade, models.PROTECT, related_name="annulment", verbose_name=_("trade"))
    business_date = models.DateField(_("annulled on"))
    at = models.DateTimeField(_("when"), default=clock.now)

    def __str__(self) -> str:
        return f"X {self.trade}"
