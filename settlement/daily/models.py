"""What each close settled. How an amount was reached is read again from the sealed journal and prices."""

from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.registry.models import Account
from accounts.segments.models import Segment, Session
from core import formatting
from core.append_only import AppendOnly
from core.money import AmountField
from operations.keys import bulk_key


class Flow(models.TextChoices):
    PAYS = "pays", _("Pays")
    RECEIVES = "receives", _("Receives")
    NOTHING = "nothing", _("Nothing to settle")

    @classmethod
    def of(cls, amount: Decimal) -> "Flow":
        return cls.NOTHING if not amount else cls.RECEIVES if amount > 0 else cls.PAYS


class Settled(AppendOnly):
    segment = bulk_key(Segment, _("segment"))
    business_date = models.DateField(_("business date"))
    member = bulk_key(Member, _("member"))
    # In pesos. Positive is received.
    amount = AmountField(_("amount"))

    class Meta:
        abstract = True


class AccountSettlement(Settled):
    """One for each account that had a position in futures, or an entry in them, that day. [1.4.1.10]"""

    account = bulk_key(Account, _("account"))
    clearing_member = bulk_key(Member, _("clearing member"))

    class Meta:
        verbose_name = _("settlement of an account")
        verbose_name_plural = _("settlement by account")
        indexes = [
            models.Index(fields=["member", "business_date"]),
            models.Index(fields=["clearing_member", "business_date"]),
        ]
        constraints = [models.UniqueConstraint(fields=["business_date", "account"], name="one_settlement_per_day")]

    def __str__(self) -> str:
        return f"{self.account} · {formatting.day(self.business_date)}"


class DailyStatement(Settled):
    """A member's total. A clearing member's includes all that it clears, and is what it settles with the chamber."""

    session = models.ForeignKey(Session, models.PROTECT, related_name="+", verbose_name=_("session"))
    for_others = AmountField(_("of which, for non-clearing members"))

    class Meta:
        verbose_name = _("daily statement")
        verbose_name_plural = _("daily settlement")
        indexes = [models.Index(fields=["member", "business_date"])]
        constraints = [models.UniqueConstraint(fields=["session", "member"], name="one_statement_per_session")]

    def __str__(self) -> str:
        return f"{self.member.code} · {self.session}"

    def accounts(self) -> models.QuerySet[AccountSettlement]:
        whose = {answering_as(self.member): self.member}
        return AccountSettlement.objects.filter(business_date=self.business_date, segment=self.segment_id, **whose)


def answering_as(member: Member) -> str:
    """The key by which a member's amounts are found: a clearing member also clears its own accounts."""
    return "clearing_member" if member.is_clearing else "member"
