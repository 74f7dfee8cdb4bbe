"""Positions per party grouped in an omnibus account. They are for information: risk is the account's. [1.4.1.10]"""

from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.registry.models import GroupedParty
from core.append_only import AppendOnly
from operations.journal.models import Part, Totals
from operations.keys import bulk_key


class PartyPosition(Part):
    """A party's first open part in an instrument, standing for all of them. `queries.current` adds the totals."""

    bought: Decimal
    sold: Decimal

    class Meta:
        proxy = True
        verbose_name = _("position per grouped party")
        verbose_name_plural = _("positions per grouped party")

    def __str__(self) -> str:
        return f"{self.party} · {self.instrument}"

    @property
    def long(self) -> Decimal:
        return max(self.bought - self.sold, Decimal(0))

    @property
    def short(self) -> Decimal:
        return max(self.sold - self.bought, Decimal(0))


class ClosingPartyPosition(AppendOnly, Totals):
    business_date = models.DateField(_("business date"))
    party = bulk_key(GroupedParty, _("grouped party"))

    class Meta:
        verbose_name = _("closing position per grouped party")
        verbose_name_plural = _("closing positions per grouped party")
        indexes = [models.Index(fields=["account", "business_date"])]
        constraints = [
            models.UniqueConstraint(fields=["business_date", "party", "instrument"], name="one_closing_party_position")
        ]

    def __str__(self) -> str:
        return f"{self.party} · {self.instrument} · {self.business_date:%d/%m/%Y}"
