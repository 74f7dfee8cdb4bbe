from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.members.models import Member
from accounts.registry.models import Account
from accounts.segments.models import Segment
from core import formatting
from core.append_only import AppendOnly
from core.audit.models import Authored
from core.cases import Case, Transition
from core.money import AmountField, PriceField, QuantityField
from operations.instruments.models import Instrument


class Method(models.TextChoices):
    OPPOSITE = "opposite", _("By opposite position")
    EQUITY = "equity", _("By technical equity")


# The first method is the end of the article that precedes 1.7.2.8.
ARTICLES: dict[str, str] = {Method.OPPOSITE: "1.7.2.7", Method.EQUITY: "1.7.2.8"}


class TechnicalEquity(models.Model):
    """As published by the Superintendencia Financiera. [1.7.2.8]"""

    member = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("member"))
    date = models.DateField(_("date"))
    amount = AmountField(_("amount"))

    class Meta:
        verbose_name = _("technical equity")
        verbose_name_plural = _("technical equity")
        constraints = [models.UniqueConstraint(fields=["member", "date"], name="one_equity_per_date")]

    def __str__(self) -> str:
        return f"{self.member.code} · {formatting.day(self.date)}"


class MemberDefault(Case):
    class State(models.TextChoices):
        DECLARED = "declared", pgettext_lazy("default", "Declared")
        CLOSED = "closed", pgettext_lazy("default", "Ended")

    prefix = "IN"
    transitions = {
        "execute": Transition([State.DECLARED], None, _("Positions closed out")),
        "end": Transition([State.DECLARED], State.CLOSED, _("Default ended")),
    }

    state = models.CharField(_("state"), max_length=10, choices=State, default=State.DECLARED)
    member = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("member"))
    date = models.DateField(_("date of the default"))
    reason = models.TextField(_("reason"))

    class Meta:
        verbose_name = pgettext_lazy("of a member", "default")
        verbose_name_plural = pgettext_lazy("of a member", "defaults")
        constraints = [
            models.UniqueConstraint(fields=["member"], condition=models.Q(state="declared"), name="one_live_default")
        ]

    def audience(self) -> list[str]:
        return [self.member.code]


class CloseOut(AppendOnly, Authored):
    """One execution of one method in one segment. Its entries, of kind C, are in the journal."""

    default = models.ForeignKey(MemberDefault, models.PROTECT, related_name="close_outs")
    segment = models.ForeignKey(Segment, models.PROTECT, related_name="+", verbose_name=_("segment"))
    method = models.CharField(_("method"), max_length=10, choices=Method)
    business_date = models.DateField(_("business date"))

    def __str__(self) -> str:
        return f"CP-{self.pk:06d}"


class CloseOutShare(AppendOnly):
    """What a close-out did to one account, the defaulter's included."""

    close_out = models.ForeignKey(CloseOut, models.PROTECT, related_name="shares", verbose_name=_("close-out"))
    member = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("member"))
    account = models.ForeignKey(Account, models.PROTECT, related_name="+", verbose_name=_("account"))
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+", verbose_name=_("instrument"))
    quantity = QuantityField(_("quantity (positive: buys)"))
    price = PriceField(_("price"))
    # Of cash trades, which Deceval still settles at their own price. Positive is received.
    difference = AmountField(db_default=0)

    def __str__(self) -> str:
        return f"{self.close_out} · {self.account} · {self.instrument}"
