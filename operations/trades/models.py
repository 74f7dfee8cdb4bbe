import json
from functools import cached_property

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member, Venue
from accounts.segments.models import Segment
from core import clock
from core.append_only import AppendOnly
from core.audit.models import Authored
from core.money import PriceField, QuantityField
from operations.instruments.models import Instrument
from operations.keys import bulk_key


class Side(models.TextChoices):
    BUY = "buy", _("Buy")
    SELL = "sell", _("Sell")


class Batch(AppendOnly, Authored):
    """One arrival of trades: a file or an API call."""

    received_at = models.DateTimeField(_("received"), default=clock.now)
    # Trade numbers are consecutive, so a batch's trades are those from here on that point to it.
    first_number = models.BigIntegerField()

    def __str__(self) -> str:
        return f"L-{self.pk:06d}"

    def trades(self) -> models.QuerySet["Trade"]:
        return Trade.objects.filter(pk__gte=self.first_number, batch=self)


def bare(reference: str) -> str:
    """A venue's id without leading zeros, so that an id that Excel has shortened is still recognised."""
    return reference.lstrip("0") or "0"


class Trade(AppendOnly):
    """An accepted trade, as the venue sent it."""

    # The intake numbers trades itself, so that their entries can point at them before they are written.
    id = models.BigAutoField(_("chamber's number"), primary_key=True)
    batch = bulk_key(Batch)
    venue = bulk_key(Venue, _("venue"))
    trade_date = models.DateField(_("trade date"))
    reference = models.CharField(_("trade"), max_length=40)
    bare_reference = models.CharField(max_length=40)
    segment = bulk_key(Segment, _("segment"))
    instrument = bulk_key(Instrument, _("instrument"), related_name="trades")
    quantity = QuantityField(_("quantity"))
    price = PriceField(_("price"))
    settlement_date = models.DateField(_("settlement date"), null=True)
    buyer = bulk_key(Member, _("buyer"))
    seller = bulk_key(Member, _("seller"))
    # As named by the venue. The journal says where each side really went.
    buyer_account = models.CharField(max_length=40)
    seller_account = models.CharField(max_length=40)
    # The optional columns that were filled in, as JSON. Empty for most trades.
    extra_json = models.TextField()

    class Meta:
        verbose_name = _("trade")
        verbose_name_plural = _("trades")
        constraints = [
            models.UniqueConstraint(fields=["bare_reference", "trade_date", "venue"], name="one_trade_per_key")
        ]

    def __str__(self) -> str:
        return f"{self.venue.code} {self.reference} · {self.trade_date:%d/%m/%Y}"

    @cached_property
    def extra(self) -> dict[str, str]:
        return json.loads(self.extra_json or "{}")


class Cause(models.TextChoices):
    """In the order in which they are checked."""

    INCOMPLETE = "incomplete", _("A required value is missing")
    CONFLICTING_DUPLICATE = "conflicting_duplicate", _("Already accepted with other terms")
    UNKNOWN_INSTRUMENT = "unknown_instrument", _("Unknown instrument")
    VENUE_NOT_AUTHORISED = "venue_not_authorised", _("Venue not authorised for the segment")
    LINK_DOWN = "link_down", _("Link down")
    OUTSIDE_SESSION = "outside_session", _("Outside the acceptance session")
    UNKNOWN_MEMBER = "unknown_member", _("Not a member of the segment")
    MEMBER_NOT_ACTIVE = "member_not_active", _("Member not active")
    INSTRUMENT_EXPIRED = "instrument_expired", _("Past the last trading date")
    BAD_SETTLEMENT_DATE = "bad_settlement_date", _("Settlement date not allowed")
    LIMIT_EXCEEDED = "limit_exceeded", _("Limit or guarantees exceeded")
    NO_BALANCE = "no_balance", _("The lender lacks the securities")


class Rejection(AppendOnly):
    batch = models.ForeignKey(Batch, models.PROTECT, related_name="rejections")
    row = models.PositiveIntegerField(_("row"))
    business_date = models.DateField(_("business date"), db_index=True)
    venue_code = models.CharField(_("venue"), max_length=40)
    reference = models.CharField(_("trade"), max_length=40)
    cause = models.CharField(_("cause"), max_length=24, choices=Cause)
    # The column at fault.
    field = models.CharField(_("column"), max_length=30)
    article = models.CharField(_("article"), max_length=12)
    sent_json = models.TextField(_("as received"))

    class Meta:
        verbose_name = _("rejected trade")
        verbose_name_plural = _("rejected trades")

    def __str__(self) -> str:
        return f"{self.venue_code} {self.reference}"
