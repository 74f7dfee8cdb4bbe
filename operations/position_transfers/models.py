"""A request to move all of a third party's positions, and the record of what was moved. [1.4.2.4, 1.4.2.5]"""

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.access import span
from accounts.members.models import Member
from accounts.registry.models import Account, GroupedParty, IdType, document_text
from accounts.registry.places import Place
from accounts.segments.models import Segment
from core.append_only import AppendOnly
from core.cases import Case, Transition
from core.money import PriceField, QuantityField
from operations.instruments.models import Instrument

GROUNDS, PROCEDURE = "1.4.2.4", "1.4.2.5"


class Cause(models.TextChoices):
    CHANGE_OF_MEMBER = "change_of_member", _("The third party wishes to change member")
    ACQUISITION = "acquisition", _("Acquisition of a member")
    MERGER = "merger", _("Merger of a member")
    SPIN_OFF = "spin_off", _("Spin-off of a member")
    INHERITANCE = "inheritance", _("Inheritance")
    DONATION = "donation", _("Donation")
    SUBROGATION = "subrogation", _("Legal subrogation")


OTHER_HOLDER = (Cause.INHERITANCE, Cause.DONATION, Cause.SUBROGATION)


class Named(models.Model):
    """A third party as the member typed it. The chamber checks it against the register."""

    holder_id_type = models.CharField(_("holder's document type"), max_length=10, choices=IdType)
    holder_id = models.CharField(_("holder's document number"), max_length=30)
    holder_name = models.CharField(_("holder's name"), max_length=200)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.holder

    @property
    def document(self) -> str:
        return document_text(self.holder_id_type, self.holder_id)

    @property
    def identity(self) -> tuple[str, str]:
        return self.holder_id_type, self.holder_id

    @property
    def holder(self) -> str:
        return f"{self.holder_name} ({self.document})"


class PositionTransfer(Case, Named):
    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        TO_SIGN = "to_sign", _("Waiting for the legal representative")
        FILED = "filed", _("With the chamber")
        RETURNED = "returned", _("More information requested")
        ACCEPTED = "accepted", pgettext_lazy("position transfer", "Accepted")
        FAILED = "failed", _("Could not be booked")
        BOOKED = "booked", pgettext_lazy("position transfer", "Booked")
        REFUSED = "refused", _("Refused")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    prefix = "TP"
    EDITABLE = (State.DRAFT, State.RETURNED)
    VERIFIED = (State.ACCEPTED, State.FAILED)
    PRESENTED = (State.TO_SIGN, State.FILED, State.RETURNED, *VERIFIED)
    transitions = {
        "change": Transition(EDITABLE, None, _("Request changed")),
        "add_origin": Transition(EDITABLE, None, _("Origin account given")),
        "remove_origin": Transition(EDITABLE, None, _("Segment removed")),
        "add_destination": Transition(EDITABLE, None, _("Destination added")),
        "remove_destination": Transition(EDITABLE, None, _("Destination removed")),
        "attach": Transition(EDITABLE, None, _("Document attached")),
        "file": Transition(EDITABLE, State.FILED, _("Filed by the authorised signatory")),
        "file_to_sign": Transition(
            EDITABLE, State.TO_SIGN, _("Filed, subject to the legal representative's signature")
        ),
        "sign": Transition([State.TO_SIGN], State.FILED, _("Signed by the legal representative")),
        "decline": Transition([State.TO_SIGN], State.DRAFT, _("Sent back unsigned")),
        "withdraw": Transition([*EDITABLE, State.TO_SIGN, State.FILED, State.FAILED], State.WITHDRAWN, _("Withdrawn")),
        "accept": Transition([State.FILED], State.ACCEPTED, _("Verified and accepted")),
        "ask": Transition([State.FILED, *VERIFIED], State.RETURNED, _("More information requested")),
        "refuse": Transition([State.FILED, State.RETURNED, *VERIFIED], State.REFUSED, _("Refused")),
        "reschedule": Transition(VERIFIED, State.ACCEPTED, _("Booking day changed")),
        "recount": Transition(VERIFIED, None, _("Dates recounted after a change in the calendar")),
        "fail": Transition([State.ACCEPTED], State.FAILED, _("Could not be booked")),
        "book": Transition(VERIFIED, State.BOOKED, _("Booked, and the origin closed")),
    }

    state = models.CharField(_("state"), max_length=10, choices=State, default=State.DRAFT, db_index=True)
    member = models.ForeignKey(Member, models.PROTECT, verbose_name=_("member"))
    cause = models.CharField(_("cause"), max_length=20, choices=Cause)
    reason = models.TextField(_("reasons"))
    filed_by = models.CharField(_("filed by"), max_length=420, blank=True)
    filed_at = models.DateTimeField(pgettext_lazy("position transfer", "filed"), null=True, blank=True)
    # Any change to the terms clears the signature.
    signed_by = models.CharField(_("signed by"), max_length=420, blank=True)
    signed_at = models.DateTimeField(pgettext_lazy("position transfer", "signed"), null=True, blank=True)
    remark = models.TextField(_("the chamber's remark"), blank=True)
    verified_on = models.DateField(_("verified on"), null=True, blank=True)
    book_on = models.DateField(_("booking day"), null=True, blank=True)
    # For staff alone: it may describe another member's account.
    failure = models.TextField(_("why it could not be booked"), blank=True)

    class Meta:
        verbose_name = _("position transfer")
        verbose_name_plural = _("position transfers")

    def audience(self) -> list[str]:
        return [self.member.code]

    @property
    def keeps_holder(self) -> bool:
        return self.cause not in OTHER_HOLDER

    @property
    def segment_codes(self) -> list[str]:
        return sorted(origin.segment_id for origin in self.origins.all())

    @property
    def segment_id(self) -> str:
        """All of them, so that its documents, notices and history are seen only by those who see the case."""
        return span(self.segment_codes)


class Origin(models.Model):
    """The account or grouping that is emptied and closed in one segment."""

    transfer = models.ForeignKey(PositionTransfer, models.PROTECT, related_name="origins")
    segment = models.ForeignKey(Segment, models.PROTECT, verbose_name=_("segment"))
    account = models.ForeignKey(Account, models.PROTECT, related_name="+", verbose_name=_("account"))
    party = models.ForeignKey(
        GroupedParty, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("grouped party")
    )

    class Meta:
        ordering = ["segment_id"]
        constraints = [models.UniqueConstraint(fields=["transfer", "segment"], name="one_origin_per_segment")]

    def __str__(self) -> str:
        return f"{self.segment} · {self.place}"

    @property
    def place(self) -> Place:
        return Place(self.account, self.party)


class Destination(Named):
    """Codes as typed, not keys: the filing member must not learn whether another member has that account."""

    transfer = models.ForeignKey(PositionTransfer, models.PROTECT, related_name="destinations")
    segment = models.ForeignKey(Segment, models.PROTECT, verbose_name=_("segment"))
    member = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("member"))
    account_code = models.CharField(_("account"), max_length=12)
    party_code = models.CharField(_("party code"), max_length=5, blank=True)
    # A weight, so that thirds are exact.
    share = models.PositiveIntegerField(_("parts of the whole"), default=1)

    class Meta:
        ordering = ["segment_id", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["transfer", "segment", "holder_id_type", "holder_id"], name="one_destination_per_holder"
            )
        ]

    def __str__(self) -> str:
        return f"{self.segment} · {self.address}"

    @property
    def address(self) -> str:
        return f"{self.member.code} · {self.account_code}" + (f"/{self.party_code}" if self.party_code else "")


class BookedLine(AppendOnly):
    """What one destination received of one instrument. The journal has the trades behind it."""

    destination = models.ForeignKey(Destination, models.PROTECT, related_name="lines")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+", verbose_name=_("instrument"))
    long = QuantityField()
    short = QuantityField()
    offsetting = QuantityField()
    price = PriceField(_("price"))

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.destination} · {self.instrument}"
