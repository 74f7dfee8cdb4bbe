from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.members.models import Member
from accounts.registry.models import Account, Client, GroupedParty
from accounts.registry.places import Place
from accounts.segments.models import Segment
from core.append_only import AppendOnly
from core.cases import Case, Transition
from core.money import AmountField, PriceField, QuantityField
from core.outbox.models import Notice
from operations.instruments.models import Instrument
from operations.journal.models import Move
from operations.keys import bulk_key
from operations.trades.models import Side, Trade


class GiveUpSwitch(models.Model):
    """Whether a member's administrator keeps the function enabled. Without a row, it is off. [1.4.2.6]"""

    member = models.OneToOneField(Member, models.PROTECT, related_name="+", verbose_name=_("member"))
    is_enabled = models.BooleanField(_("give-ups enabled"), default=False)

    def __str__(self) -> str:
        return self.member.code


class GiveUpLink(Case):
    """A reference that two members share, for give-ups in one direction. [1.4.2.6]"""

    class State(models.TextChoices):
        PROPOSED = "proposed", pgettext_lazy("link", "Proposed")
        ACTIVE = "active", pgettext_lazy("link", "Active")
        CLOSED = "closed", pgettext_lazy("link", "Ended")

    prefix = "VG"
    transitions = {
        "agree": Transition([State.PROPOSED], State.ACTIVE, _("Reference agreed")),
        "end": Transition([State.PROPOSED, State.ACTIVE], State.CLOSED, _("Link ended")),
    }

    state = models.CharField(_("state"), max_length=10, choices=State, default=State.PROPOSED)
    origin = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("origin member"))
    destination = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("destination member"))
    proposer = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("proposed by"))
    # Known only to the two members: it goes in no audit event, notice or page of the admin.
    reference = models.CharField(_("shared reference"), max_length=40)
    auto_send = models.BooleanField(_("automatic sending"), default=True)
    auto_send_limit = QuantityField(_("largest quantity sent automatically"), null=True, blank=True)
    auto_accept = models.BooleanField(_("automatic acceptance"), default=False)
    auto_accept_limit = QuantityField(_("largest quantity accepted automatically"), null=True, blank=True)

    class Meta:
        verbose_name = _("give-up link")
        verbose_name_plural = _("give-up links")
        constraints = [
            models.UniqueConstraint(
                fields=["origin", "reference", "destination"],
                condition=~models.Q(state="closed"),
                name="one_live_link_per_reference",
            )
        ]

    def audience(self) -> list[str]:
        return [self.origin.code, self.destination.code]

    @property
    def invited(self) -> Member:
        return self.destination if self.proposer_id == self.origin_id else self.origin


class ClearingConsent(models.Model):
    """How a clearing member consents to the give-ins of one of its non-clearing members. [1.4.2.6]"""

    clearing_member = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("clearing member"))
    member = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("member"))
    auto_accept = models.BooleanField(_("automatic acceptance"), default=False)
    auto_accept_limit = QuantityField(_("largest quantity accepted automatically"), null=True, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["clearing_member", "member"], name="one_clearing_consent")]

    def __str__(self) -> str:
        return f"{self.clearing_member.code} · {self.member.code}"


class GiveInLimit(Case):
    """A destination's written limits on what it takes from one origin. [1.4.2.9]"""

    class State(models.TextChoices):
        ACTIVE = "active", pgettext_lazy("give-in limit", "In force")
        REVOKED = "revoked", pgettext_lazy("give-in limit", "Lifted")

    prefix = "LG"
    transitions = {"lift": Transition([State.ACTIVE], State.REVOKED, _("Limit lifted"))}

    state = models.CharField(_("state"), max_length=10, choices=State, default=State.ACTIVE)
    origin = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("origin member"))
    destination = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("destination member"))
    # Either may be empty, for all of them.
    client = models.ForeignKey(Client, models.PROTECT, null=True, related_name="+", verbose_name=_("third party"))
    instrument = models.ForeignKey(
        Instrument, models.PROTECT, null=True, related_name="+", verbose_name=_("instrument")
    )
    per_request = QuantityField(_("maximum per request"), null=True)
    per_day = QuantityField(_("maximum per day"), null=True)
    conditions = models.TextField(_("conditions"), blank=True)

    class Meta:
        verbose_name = _("give-in limit")
        verbose_name_plural = _("give-in limits")

    def audience(self) -> list[str]:
        return [self.origin.code, self.destination.code]


class GiveInSuspension(Case):
    """The chamber stops the give-ins of a member that exceeds its risk limits. [1.4.2.6, 1.4.2.7]"""

    class State(models.TextChoices):
        SUSPENDED = "suspended", pgettext_lazy("give-in suspension", "In force")
        CLOSED = "closed", pgettext_lazy("give-in suspension", "Lifted")

    prefix = "SG"
    transitions = {"lift": Transition([State.SUSPENDED], State.CLOSED, _("Suspension lifted"))}

    state = models.CharField(_("state"), max_length=10, choices=State, default=State.SUSPENDED)
    member = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("member"))
    # Empty for every segment.
    segment = models.ForeignKey(Segment, models.PROTECT, null=True, related_name="+", verbose_name=_("segment"))
    breach = models.TextField(_("risk limit exceeded"))

    class Meta:
        verbose_name = _("suspension of give-ins")
        verbose_name_plural = _("suspensions of give-ins")

    def audience(self) -> list[str]:
        return [self.member.code]


class Route(models.TextChoices):
    THIRD_TO_THIRD = "third_to_third", _("Between a third party's accounts")
    THIRD_TO_OWN = "third_to_own", _("To the destination's own account")
    OWN_TO_THIRD = "own_to_third", _("From the origin's own account")


class GiveUp(Case):
    """A request to move part of a trade to another member: a give-out for one, a give-in for the other."""

    class State(models.TextChoices):
        PENDING = "pending", pgettext_lazy("give-up", "Pending")
        EXECUTED = "executed", pgettext_lazy("give-up", "Executed")
        REFUSED = "refused", pgettext_lazy("give-up", "Refused")
        WITHDRAWN = "withdrawn", pgettext_lazy("give-up", "Withdrawn")
        LAPSED = "lapsed", pgettext_lazy("give-up", "Cancelled at the close")
        CANCELLED = "cancelled", pgettext_lazy("give-up", "Cancelled by the chamber")
        DISOWNED = "disowned", pgettext_lazy("give-up", "Disowned")
        SETTLING = "settling", pgettext_lazy("give-up", "Disowned, notice given")
        SETTLED = "settled", pgettext_lazy("give-up", "Disowned and settled")

    class Decision(models.TextChoices):
        """What the origin did with a position that was not taken. [1.4.2.9]"""

        CLOSED_OUT = "closed_out", _("Position closed")
        SENT_ON = "sent_on", _("Sent in a new request")
        KEPT = "kept", _("Kept, to be settled here")

    prefix = "GU"
    NOT_TAKEN = (State.REFUSED, State.LAPSED)
    transitions = {
        "accept": Transition([State.PENDING], None, _("Accepted by the destination")),
        "consent": Transition([State.PENDING], None, _("Accepted by the destination's clearing member")),
        "execute": Transition([State.PENDING], State.EXECUTED, _("Give-up booked (G)")),
        "refuse": Transition([State.PENDING], State.REFUSED, _("Give-up refused")),
        "withdraw": Transition([State.PENDING], State.WITHDRAWN, _("Withdrawn by the origin")),
        "lapse": Transition([State.PENDING], State.LAPSED, _("Cancelled when trade management closed")),
        "cancel": Transition([State.PENDING], State.CANCELLED, _("Cancelled: the trade is no longer there to give")),
        "disown": Transition([State.EXECUTED], State.DISOWNED, _("Disowned by the third party")),
        "announce": Transition([State.DISOWNED], State.SETTLING, _("Notice of settlement given to all parties")),
        "settle": Transition([State.SETTLING], State.SETTLED, _("Disowned trade settled")),
    }

    state = models.CharField(_("state"), max_length=10, choices=State, default=State.PENDING, db_index=True)
    segment = models.ForeignKey(Segment, models.PROTECT, related_name="+", db_index=False, verbose_name=_("segment"))
    business_date = models.DateField(_("business date"))
    link = models.ForeignKey(GiveUpLink, models.PROTECT, related_name="+")
    route = models.CharField(_("route"), max_length=14, choices=Route)
    trade = bulk_key(Trade, _("trade"), related_name="give_ups", db_index=True)
    side = models.CharField(_("side"), max_length=4, choices=Side)
    quantity = QuantityField(_("quantity"))
    # The trade's, unless a position transfer brought it. Then its Z price, or the mean of several.
    price = PriceField(_("price"))
    commission = AmountField(_("commission carried over"), null=True)
    has_fee = models.BooleanField(_("fee due"), default=False)
    move = bulk_key(Move, _("move"), null=True)

    # Only the origin sees these. `named_account` and `named_party` are what it asked for, if anything.
    origin = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("origin member"))
    reference = models.CharField(_("reference"), max_length=220)
    from_account = models.ForeignKey(Account, models.PROTECT, related_name="+", verbose_name=_("from account"))
    from_party = models.ForeignKey(
        GroupedParty, models.PROTECT, null=True, related_name="+", verbose_name=_("from party")
    )
    named_account = models.CharField(_("account named"), max_length=12, blank=True)
    named_party = models.CharField(max_length=5, blank=True)
    reason = models.TextField(_("note"), blank=True)
    decision = models.CharField(_("origin's decision"), max_length=10, choices=Decision, blank=True)

    # Only the destination and its clearing member see the account.
    destination = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("destination member"))
    to_account = models.ForeignKey(Account, models.PROTECT, related_name="+", verbose_name=_("to account"))
    to_party = models.ForeignKey(GroupedParty, models.PROTECT, null=True, related_name="+", verbose_name=_("to party"))
    # Empty when the destination clears for itself.
    clearer = models.ForeignKey(
        Member, models.PROTECT, null=True, related_name="+", verbose_name=_("destination's clearing member")
    )
    accepted_at = models.DateTimeField(_("accepted by the destination"), null=True)
    consented_at = models.DateTimeField(_("accepted by its clearing member"), null=True)
    refusal = models.TextField(_("reason for refusing"), blank=True)
    settler = models.ForeignKey(Member, models.PROTECT, null=True, related_name="+", verbose_name=_("settled by"))

    class Meta:
        verbose_name = _("give-up")
        verbose_name_plural = _("give-ups")
        indexes = [
            models.Index(fields=["origin", "business_date"]),
            models.Index(fields=["destination", "business_date"]),
        ]
        constraints = [models.UniqueConstraint(fields=["origin", "reference"], name="one_give_up_per_reference")]

    def audience(self) -> list[str]:
        return [member.code for member in self.parties]

    @property
    def parties(self) -> list[Member]:
        return list(dict.fromkeys(member for member in (self.origin, self.destination, self.clearer) if member))

    @property
    def source(self) -> Place:
        return Place(self.from_account, self.from_party)

    @property
    def target(self) -> Place:
        return Place(self.to_account, self.to_party)

    @property
    def is_pending(self) -> bool:
        return self.state == self.State.PENDING

    @property
    def awaited(self) -> list[Member]:
        """Who is still to consent."""
        consents = ((self.destination, self.accepted_at), (self.clearer, self.consented_at))
        return [member for member, given in consents if self.is_pending and member and not given]


class Closing(AppendOnly):
    """How much of a trade closed the position of a give-up that was not taken. [1.4.2.9]"""

    give_up = models.ForeignKey(GiveUp, models.PROTECT, related_name="closings")
    trade = bulk_key(Trade, _("trade"), db_index=True)
    quantity = QuantityField(_("quantity"))

    def __str__(self) -> str:
        return f"{self.give_up} · {self.trade}"


class UnsentGiveUp(models.Model):
    """A trade's side that arrived with a give-up reference, and could not be sent automatically."""

    member = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("member"))
    segment = models.ForeignKey(Segment, models.PROTECT, related_name="+", db_index=False, verbose_name=_("segment"))
    trade = bulk_key(Trade, _("trade"))
    side = models.CharField(_("side"), max_length=4, choices=Side)
    code = models.CharField(_("code"), max_length=40)
    # In the language of the member's notices.
    cause = models.TextField(_("cause"))

    def __str__(self) -> str:
        return str(self.trade)


class ClientNotice(Case):
    """Something that a member must tell its third party. It goes by email if there is an address. [1.4.2.9]"""

    class State(models.TextChoices):
        TO_DELIVER = "to_deliver", _("To be delivered")
        SENT = "sent", _("Sent by email")
        DONE = "done", _("Delivered by the member")

    class Topic(models.TextChoices):
        EXECUTED = "executed", _("Give-up executed")
        ORDER_REFUSED = "order_refused", _("Give-up order refused")
        NOT_TAKEN = "not_taken", _("Give-up not accepted")
        CALLED_OFF = "called_off", _("Give-up called off")
        CLOSED_OUT = "closed_out", _("Position closed")
        LIMIT = "limit", _("Limits on give-ins")
        SETTLEMENT = "settlement", _("Settlement of a disowned give-up")

    prefix = "NT"
    transitions = {"deliver": Transition([State.TO_DELIVER, State.SENT], State.DONE, _("Delivery recorded"))}

    state = models.CharField(_("state"), max_length=10, choices=State, db_index=True)
    topic = models.CharField(_("topic"), max_length=14, choices=Topic)
    member = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("member"))
    segment = models.ForeignKey(Segment, models.PROTECT, null=True, related_name="+", verbose_name=_("segment"))
    client = models.ForeignKey(Client, models.PROTECT, related_name="+", verbose_name=_("third party"))
    give_up = models.ForeignKey(
        GiveUp, models.PROTECT, null=True, related_name="client_notices", verbose_name=_("give-up")
    )
    limit = models.ForeignKey(GiveInLimit, models.PROTECT, null=True, related_name="client_notices")
    notice = models.OneToOneField(Notice, models.PROTECT, null=True, related_name="+")

    class Meta:
        verbose_name = _("notice to a third party")
        verbose_name_plural = _("notices to third parties")

    def audience(self) -> list[str]:
        return [self.member.code]
