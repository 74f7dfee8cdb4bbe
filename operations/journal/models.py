"""The journal, and what is projected from it in the same transaction."""

from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.registry.models import Account, AccountType, GroupedParty, Registration
from accounts.registry.places import Place
from accounts.segments.models import Segment, Session
from core import clock
from core.append_only import AppendOnly
from core.audit.models import Authored
from core.money import PriceField, QuantityField
from operations.instruments.models import Instrument
from operations.keys import bulk_key
from operations.trades.models import Side, Trade


class EntryKind(models.TextChoices):
    """D, T, Z and G are the Circular's letters [1.4.2.1], and X too [4.2.3.2]."""

    ACCEPTANCE = "A", _("Acceptance")
    ALLOCATION = "D", _("Allocation (D)")
    TRANSFER = "T", _("Transfer (T)")
    POSITION_TRANSFER = "Z", _("Position transfer (Z)")
    GIVE_UP = "G", _("Give-up (G)")
    ANNULMENT = "X", _("Annulment (X)")
    CLOSE_OUT = "C", _("Close-out")
    # Expiry or delivery. It takes the part out of the position, and has no effect on daily settlement.
    END = "E", _("Expired or settled")


class Move(AppendOnly, Authored):
    """Who moved a quantity of one side of a trade, and why. Its entries are in the journal."""

    kind = models.CharField(_("kind"), max_length=1, choices=EntryKind)
    segment = bulk_key(Segment, _("segment"))
    business_date = models.DateField(_("business date"))
    at = models.DateTimeField(_("when"), default=clock.now)
    # The member that it leaves, and that member's reference for it. The sweep's moves have none.
    member = bulk_key(Member, _("member"))
    reference = models.CharField(_("reference"), max_length=220, null=True)  # noqa: DJ001
    trade = bulk_key(Trade, _("trade"), related_name="moves", db_index=True)
    side = models.CharField(_("side"), max_length=4, choices=Side)
    from_account = bulk_key(Account, _("from account"))
    from_party = bulk_key(GroupedParty, _("from party"), null=True)
    to_account = bulk_key(Account, _("to account"), null=True)
    to_party = bulk_key(GroupedParty, _("to party"), null=True)
    quantity = QuantityField(_("quantity"))
    reason = models.TextField(_("reason"), blank=True)
    # The ✱ of the transfer table. [1.4.2.3]
    needs_explanation = models.BooleanField(_("to be explained"), default=False)

    class Meta:
        verbose_name = _("move")
        verbose_name_plural = _("moves")
        indexes = [
            models.Index(fields=["member", "business_date", "id"]),
            models.Index(fields=["business_date", "segment"]),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["member", "reference"],
                condition=models.Q(reference__isnull=False),
                name="one_move_per_reference",
            )
        ]

    def __str__(self) -> str:
        return f"{self.kind}-{self.pk:06d}"

    @property
    def origin(self) -> Place:
        return Place(self.from_account, self.from_party)

    @property
    def destination(self) -> Place | None:
        return Place(self.to_account, self.to_party) if self.to_account else None


class Held(models.Model):
    """A quantity of one side of a trade, in one place, at one price."""

    segment = bulk_key(Segment, _("segment"))
    side = models.CharField(_("side"), max_length=4, choices=Side)
    member = bulk_key(Member, _("member"))
    account = bulk_key(Account, _("account"))
    party = bulk_key(GroupedParty, _("grouped party"), null=True)
    instrument = bulk_key(Instrument, _("instrument"))
    quantity = QuantityField(_("quantity"))
    price = PriceField(_("price"))

    class Meta:
        abstract = True

    @property
    def place(self) -> Place:
        return Place(self.account, self.party)


class Entry(AppendOnly, Held):
    """A negative quantity lessens its side: moving a buy away adds no sell."""

    Kind = EntryKind

    kind = models.CharField(_("kind"), max_length=1, choices=EntryKind)
    business_date = models.DateField(_("business date"))
    trade = bulk_key(Trade, _("trade"), related_name="entries", db_index=True)
    move = bulk_key(Move, null=True, related_name="entries")

    class Meta:
        verbose_name = _("journal entry")
        verbose_name_plural = _("journal")
        indexes = [
            models.Index(fields=["member", "kind", "business_date", "id"]),
            models.Index(fields=["business_date", "segment"]),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} · {self.pk}"


class Part(Held):
    """What remains of a trade's side in one place. It is deleted when nothing remains."""

    trade = bulk_key(Trade, _("trade"), related_name="parts", db_index=True)
    # Promised to a pending give-up.
    reserved = QuantityField(_("reserved"), default=0, db_default=0)

    class Meta:
        verbose_name = _("open part")
        verbose_name_plural = _("open parts")
        indexes = [
            models.Index(fields=["account", "id"]),
            models.Index(
                fields=["party", "instrument", "id"], condition=models.Q(party__isnull=False), name="parts_of_a_party"
            ),
        ]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(quantity__gt=0, reserved__gte=0, reserved__lte=models.F("quantity")),
                name="part_is_never_overdrawn",
            )
        ]

    def __str__(self) -> str:
        return f"{self.trade} · {self.place}"

    @property
    def free(self) -> Decimal:
        return self.quantity - self.reserved


class Totals(models.Model):
    """An account's buys and sells of one instrument, and the position that they amount to."""

    account = bulk_key(Account, _("account"))
    instrument = bulk_key(Instrument, _("instrument"))
    bought = QuantityField(_("bought"))
    sold = QuantityField(_("sold"))

    class Meta:
        abstract = True

    @property
    def net(self) -> Decimal:
        return self.bought - self.sold

    @property
    def long(self) -> Decimal:
        """[1.4.1.6]"""
        return self.bought if self.account.registration == Registration.GROSS else max(self.net, Decimal(0))

    @property
    def short(self) -> Decimal:
        return self.sold if self.account.registration == Registration.GROSS else max(-self.net, Decimal(0))

    @property
    def risk_quantity(self) -> Decimal:
        """[1.4.1.11]"""
        return max(self.bought, self.sold) if self.account.type == AccountType.DAILY else self.long + self.short


class Position(Totals):
    class Meta:
        verbose_name = _("position")
        verbose_name_plural = _("positions")
        indexes = [models.Index(fields=["instrument"])]
        constraints = [models.UniqueConstraint(fields=["account", "instrument"], name="one_position")]

    def __str__(self) -> str:
        return f"{self.account} · {self.instrument}"


class ClosingPosition(AppendOnly, Totals):
    business_date = models.DateField(_("business date"))

    class Meta:
        verbose_name = _("closing position")
        verbose_name_plural = _("closing positions")
        constraints = [
            models.UniqueConstraint(fields=["business_date", "account", "instrument"], name="one_closing_position")
        ]

    def __str__(self) -> str:
        return f"{self.account} · {self.instrument} · {self.business_date:%d/%m/%Y}"


class Seal(AppendOnly):
    """A SHA-256 over a session's trades, moves, entries and closing positions, the audit log so far, and
    the seal before it."""

    session = models.OneToOneField(Session, models.PROTECT, related_name="seal", verbose_name=_("session"))
    last_event_id = models.BigIntegerField()
    digest = models.CharField(_("seal"), max_length=64)

    def __str__(self) -> str:
        return self.digest
