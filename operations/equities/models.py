"""What happens to a cash trade, repo or loan between the venue and its last delivery."""

import json
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.members.models import Member, Venue
from accounts.segments.models import Segment
from core import clock
from core.append_only import AppendOnly
from core.audit.models import Authored
from core.cases import Case, Transition
from core.money import PriceField, QuantityField
from core.tables.columns import Kind, Record
from operations.instruments.models import Instrument
from operations.keys import bulk_key
from operations.trades.columns import EXTRA
from operations.trades.models import Batch, Cause, Trade


class LegKind(models.TextChoices):
    SINGLE = "single", pgettext_lazy("leg", "Single")
    OPENING = "opening", pgettext_lazy("leg", "Opening")
    CLOSING = "closing", pgettext_lazy("leg", "Closing")


class Leg(models.Model):
    """One delivery at Deceval. A cash trade has one; a repo or a loan has two."""

    class State(models.TextChoices):
        PENDING = "pending", _("To be settled")
        SETTLING = "settling", _("Deceval is settling it")
        QUERIED = "queried", _("Delivery queried with Deceval")
        HELD = "held", _("Held for annulment")
        SETTLED = "settled", pgettext_lazy("leg", "Settled")
        ANNULLED = "annulled", pgettext_lazy("leg", "Annulled")

    UNDER_ANNULMENT = (State.QUERIED, State.HELD)
    OPEN = (State.PENDING, State.SETTLING, *UNDER_ANNULMENT)

    trade = bulk_key(Trade, _("trade"), related_name="legs")
    segment = bulk_key(Segment, _("segment"))
    kind = models.CharField(_("leg"), max_length=7, choices=LegKind)
    # Empty for the closing leg of a repo or loan that the venue sent without its date.
    due_date = models.DateField(_("due on"), null=True)
    state = models.CharField(_("state"), max_length=8, choices=State, default=State.PENDING)
    settled_on = models.DateField(_("settled on"), null=True)

    class Meta:
        verbose_name = _("delivery at Deceval")
        verbose_name_plural = _("deliveries at Deceval")
        indexes = [models.Index(fields=["state", "due_date"])]
        constraints = [models.UniqueConstraint(fields=["trade", "kind"], name="one_leg_per_kind")]

    def __str__(self) -> str:
        return f"{self.trade} · {self.get_kind_display()}"

    @property
    def price(self) -> Decimal | None:
        if self.kind != LegKind.CLOSING:
            return self.trade.price
        return Decimal(text) if (text := self.trade.extra.get("return_price")) else None


def record_of(terms: "Trade | Loan") -> Record:
    """The row that the venue sent, as the intake reads it."""
    readers: dict[Kind, Any] = {Kind.NUMBER: Decimal, Kind.DATE: date.fromisoformat}
    extra = json.loads(terms.extra_json or "{}")
    return {
        "venue": terms.venue.code,
        "trade_date": terms.trade_date,
        "trade_id": terms.reference,
        "instrument": terms.instrument.code,
        "quantity": terms.quantity,
        "price": terms.price,
        "settlement_date": terms.settlement_date,
        "buyer": terms.buyer.code,
        "seller": terms.seller.code,
        "buyer_account": terms.buyer_account or None,
        "seller_account": terms.seller_account or None,
        **{each.name: readers.get(each.kind, str)(extra[each.name]) for each in EXTRA if each.name in extra},
    }


class Loan(Case):
    """A securities loan on its way to acceptance [4.2.3.3]. The seller lends and the buyer borrows."""

    class State(models.TextChoices):
        BALANCE = "balance", _("Checking the lender's balance")
        GUARANTEES = "guarantees", _("Checking the borrower's guarantees")
        ACCEPTED = "accepted", pgettext_lazy("loan", "Accepted")
        REJECTED = "rejected", pgettext_lazy("loan", "Rejected")
        EXCLUDED = "excluded", pgettext_lazy("loan", "Excluded by annulment")
        REPLACED = "replaced", pgettext_lazy("loan", "Replaced by a correction")

    prefix = "TV"
    WAITING = (State.BALANCE, State.GUARANTEES)
    transitions = {
        "confirm_balance": Transition([State.BALANCE], State.GUARANTEES, _("Deceval blocked the lender's securities")),
        "deny_balance": Transition([State.BALANCE], State.REJECTED, _("The lender's balance falls short")),
        "confirm_guarantees": Transition([State.GUARANTEES], None, _("The borrower's guarantees are sufficient")),
        "deny_guarantees": Transition([State.GUARANTEES], State.REJECTED, _("The borrower's guarantees fall short")),
        "accept": Transition([State.GUARANTEES], State.ACCEPTED, pgettext_lazy("loan", "Accepted")),
        "reject": Transition([State.GUARANTEES], State.REJECTED, _("Rejected by the acceptance checks")),
        "exclude": Transition(WAITING, State.EXCLUDED, _("Excluded at the venue's request")),
        "replace": Transition(WAITING, State.REPLACED, _("Excluded to make way for its correction")),
    }

    state = models.CharField(_("state"), max_length=10, choices=State, default=State.BALANCE, db_index=True)
    batch = models.ForeignKey(Batch, models.PROTECT, related_name="+")
    venue = models.ForeignKey(Venue, models.PROTECT, related_name="+", verbose_name=_("venue"))
    trade_date = models.DateField(_("trade date"))
    reference = models.CharField(_("trade"), max_length=40)
    bare_reference = models.CharField(max_length=40, db_index=True)
    segment = models.ForeignKey(Segment, models.PROTECT, related_name="+", verbose_name=_("segment"))
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+", verbose_name=_("instrument"))
    quantity = QuantityField(_("quantity"))
    price = PriceField(_("price"))
    settlement_date = models.DateField(_("settlement date"))
    buyer = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("borrower"))
    seller = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("lender"))
    buyer_account = models.CharField(_("borrower's account"), max_length=40)
    seller_account = models.CharField(_("lender's account"), max_length=40)
    extra_json = models.TextField()
    cause = models.CharField(_("cause"), max_length=24, choices=Cause, blank=True, db_default="")
    trade = models.OneToOneField(Trade, models.PROTECT, null=True, related_name="loan", verbose_name=_("trade"))

    class Meta:
        verbose_name = _("securities loan")
        verbose_name_plural = _("securities loans")
        constraints = [
            models.UniqueConstraint(
                fields=["venue", "trade_date", "bare_reference"],
                condition=models.Q(state__in=["balance", "guarantees"]),
                name="one_waiting_loan_per_key",
            )
        ]

    def audience(self) -> list[str]:
        return [self.buyer.code, self.seller.code]


class Instruction(models.Model):
    """What the chamber asks of Deceval. It waits here until Deceval, or staff on its word, acknowledge it."""

    class Kind(models.TextChoices):
        CHECK_BALANCE = "check_balance", _("Check and block the lender's securities")
        END_CHECK = "end_check", _("End the balance check")
        UNBLOCK = "unblock", _("Unblock the lender's securities")
        SETTLE = "settle", _("Settle the leg")
        SETTLE_CASH = "settle_cash", _("Settle the cash trades due that day")
        SETTLE_EARLY = "settle_early", _("Settle early")
        QUERY = "query", _("Confirm that nothing was delivered")
        HOLD = "hold", _("Hold the settlement")
        CANCEL = "cancel", _("Cancel the settlement")

    class State(models.TextChoices):
        QUEUED = "queued", pgettext_lazy("instruction", "Queued")
        ACKNOWLEDGED = "acknowledged", pgettext_lazy("instruction", "Acknowledged")

    kind = models.CharField(_("instruction"), max_length=13, choices=Kind)
    state = models.CharField(_("state"), max_length=12, choices=State, db_default="queued", db_index=True)
    created_at = models.DateTimeField(_("created"), default=clock.now)
    leg = models.ForeignKey(Leg, models.PROTECT, null=True, related_name="instructions")
    loan = models.ForeignKey(Loan, models.PROTECT, null=True, related_name="instructions")
    due_date = models.DateField(_("due on"), null=True)
    acknowledged_at = models.DateTimeField(pgettext_lazy("instruction", "acknowledged"), null=True)
    acknowledged_by = models.CharField(_("acknowledged by"), max_length=420, blank=True, db_default="")

    class Meta:
        verbose_name = _("instruction to Deceval")
        verbose_name_plural = _("instructions to Deceval")
        constraints = [
            models.UniqueConstraint(
                fields=["due_date"], condition=models.Q(kind="settle_cash"), name="one_cash_instruction_per_day"
            )
        ]

    def __str__(self) -> str:
        return f"ID-{self.pk:06d}"

    @property
    def terms(self) -> Trade | Loan | None:
        return self.leg.trade if self.leg else self.loan


class DecevalReport(AppendOnly, Authored):
    class Status(models.TextChoices):
        BALANCE_CONFIRMED = "balance_confirmed", _("The lender's securities are blocked")
        BALANCE_SHORT = "balance_short", _("The lender's balance falls short")
        SETTLING = "settling", _("Deceval is settling it")
        NOT_DELIVERED = "not_delivered", _("Nothing was delivered")
        SETTLED = "settled", pgettext_lazy("leg", "Settled")

    status = models.CharField(_("status"), max_length=17, choices=Status)
    # Optional. It tells a new report from a repeat, among those about one trade.
    report_id = models.CharField(_("Deceval's id for the report"), max_length=60, blank=True, db_default="")
    at = models.DateTimeField(_("received"), default=clock.now)
    leg = models.ForeignKey(Leg, models.PROTECT, null=True, related_name="reports")
    loan = models.ForeignKey(Loan, models.PROTECT, null=True, related_name="reports")

    class Meta:
        verbose_name = _("report from Deceval")
        verbose_name_plural = _("reports from Deceval")

    def __str__(self) -> str:
        return f"RD-{self.pk:06d}"

    @property
    def terms(self) -> Trade | Loan | None:
        return self.leg.trade if self.leg else self.loan


class EarlySettlement(Case):
    """A member's request to settle a cash trade before its theoretical date. [4.2.3.4, 6.4.1.5]"""

    class State(models.TextChoices):
        FILED = "filed", _("With the chamber")
        APPROVED = "approved", _("Approved")
        REFUSED = "refused", _("Refused")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        LAPSED = "lapsed", pgettext_lazy("request", "Lapsed")

    prefix = "LA"
    transitions = {
        "approve": Transition([State.FILED], State.APPROVED, _("Approved")),
        "refuse": Transition([State.FILED], State.REFUSED, _("Refused")),
        "withdraw": Transition([State.FILED], State.WITHDRAWN, _("Withdrawn")),
        "lapse": Transition([State.FILED], State.LAPSED, _("It can no longer be granted")),
    }

    state = models.CharField(_("state"), max_length=10, choices=State, default=State.FILED, db_index=True)
    member = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("member"))
    segment = models.ForeignKey(Segment, models.PROTECT, related_name="+", verbose_name=_("segment"))
    trade = models.ForeignKey(Trade, models.PROTECT, related_name="early_settlements", verbose_name=_("trade"))
    settle_on = models.DateField(_("date asked for"))
    reason = models.TextField(_("reason"), blank=True)
    remark = models.TextField(_("the chamber's remark"), blank=True)

    class Meta:
        verbose_name = _("early settlement request")
        verbose_name_plural = _("early settlement requests")

    def audience(self) -> list[str]:
        return [self.member.code]
