"""A few figures per member and close, so that a chart never adds up months of accounts."""

from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from core.append_only import AppendOnly
from core.money import AmountField, Currency, QuantityField
from operations.instruments.models import Instrument


class Point(AppendOnly):
    member = models.ForeignKey(Member, models.PROTECT, related_name="+", db_index=False, verbose_name=_("member"))
    business_date = models.DateField(_("business date"))

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.member.code} · {self.business_date:%d/%m/%Y}"


class PositionPoint(Point):
    """The long and the short closing positions of all the member's accounts."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+", verbose_name=_("instrument"))
    long = QuantityField(_("Long"))
    short = QuantityField(_("Short"))

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["member", "business_date", "instrument"], name="one_position_point")
        ]


class LimitPoint(Point):
    currency = models.CharField(_("currency"), max_length=3, choices=Currency)
    # None for a non-clearing member whose clearing member has set it none.
    limit = AmountField(_("limit"), null=True)
    debt = AmountField(_("Most owed on one date"))

    class Meta:
        constraints = [models.UniqueConstraint(fields=["member", "business_date", "currency"], name="one_limit_point")]

    @property
    def use(self) -> Decimal | None:
        return round(100 * self.debt / self.limit, 1) if self.limit else None
