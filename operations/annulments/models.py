import json
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.members.models import Member, Venue
from accounts.segments.models import Segment, SegmentCode
from core import clock
from core.append_only import AppendOnly
from core.cases import Case, Transition
from operations.equities.models import Loan
from operations.instruments.models import Instrument, InstrumentKind
from operations.trades.models import Trade


class Annulment(AppendOnly):
    """One row for each annulled trade. Volumes and fees leave out the trades that have one. [4.2.3.2]"""

    trade = models.OneToOneField(Trade, models.PROTECT, related_name="annulment", verbose_name=_("trade"))
    business_date = models.DateField(_("annulled on"))
    at = models.DateTimeField(_("when"), default=clock.now)

    def __str__(self) -> str:
        return f"X {self.trade}"


class Bar(models.TextChoices):
    """Why an annulment did not go ahead."""

    TOO_LATE = "too_late", _("An annulment must be asked for on the trade date.")
    ALREADY_SETTLED = "already_settled", _("Deceval has already settled the trade or its opening leg.")
    EARLY_SETTLEMENT = "early_settlement_approved", _("The trade's early settlement has been approved.")
    LOAN_ACCEPTED = "loan_accepted", _("The securities loan has already been accepted.")
    PUBLISHED = "obligations_published", _("The obligations for the trade's settlement date are published.")
    REPRICED = "repriced", _("A position transfer or a close-out has moved part of the trade at another price.")
    NOT_JUSTIFIED = "not_justified", _("The chamber assessed the request and refused it.")
    MEMBER_DECLINED = "member_declined", _("One of the members declined it.")
    NOT_SENT = "not_sent", _("The annulment was not completed in time.")


class AnnulmentCase(Case):
    """A venue's request to annul or correct a trade, or a loan that is not yet accepted."""

    class Kind(models.TextChoices):
        ANNULMENT = "annulment", _("Annulment")
        CORRECTION = "correction", _("Correction")

    class State(models.TextChoices):
        # It never outlasts the transaction that opens the case.
        RECEIVED = "received", pgettext_lazy("annulment", "Received")
        QUERYING = "querying", _("Waiting for Deceval")
        ASSESSING = "assessing", _("With the chamber")
        DOCUMENTS = "documents", _("Waiting for the venue's documents")
        CONFIRMING = "confirming", _("Waiting for the members")
        ALLOWED = "allowed", _("May proceed")
        DONE = "done", pgettext_lazy("annulment", "Carried out")
        REFUSED = "refused", _("Refused")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        LAPSED = "lapsed", pgettext_lazy("request", "Lapsed")

    prefix = "AN"
    WITH_STAFF = (State.ASSESSING, State.DOCUMENTS)
    LIVE = (State.RECEIVED, State.QUERYING, *WITH_STAFF, State.CONFIRMING, State.ALLOWED)
    transitions = {
        "query": Transition([State.RECEIVED, State.ALLOWED], State.QUERYING, _("Delivery queried with Deceval")),
        "assess": Transition([State.RECEIVED], State.ASSESSING, _("Put before the chamber's staff")),
        "ask_for_documents": Transition([State.ASSESSING], State.DOCUMENTS, _("Documents asked of the venue")),
        "add_document": Transition(WITH_STAFF, State.ASSESSING, _("The venue supplied a document")),
        "approve": Transition([State.ASSESSING], State.CONFIRMING, _("Trade withdrawn from netting")),
        "confirm": Transition([State.CONFIRMING], None, _("One side has confirmed")),
        "decline": Transition([State.CONFIRMING], State.REFUSED, _("One side has declined")),
        "allow": Transition(
            [State.RECEIVED, State.QUERYING, State.CONFIRMING], State.ALLOWED, _("The venue may proceed")
        ),
        "vouch": Transition(
            [State.RECEIVED, *WITH_STAFF, State.CONFIRMING],
            State.ALLOWED,
            _("The operator's file stands for the assessment and both confirmations"),
        ),
        "annul": Transition([State.ALLOWED], State.DONE, _("Annulment carried out")),
        "bar": Transition(LIVE, State.REFUSED, _("It may not proceed")),
        "refuse": Transition([*WITH_STAFF, State.CONFIRMING], State.REFUSED, _("Refused")),
        "withdraw": Transition(LIVE, State.WITHDRAWN, _("The venue withdrew its request")),
        "lapse": Transition(LIVE, State.LAPSED, _("Not completed in time: the trade stands")),
    }

    state = models.CharField(_("state"), max_length=10, choices=State, default=State.RECEIVED, db_index=True)
    kind = models.CharField(_("kind"), max_length=10, choices=Kind)
    trade = models.ForeignKey(Trade, models.PROTECT, null=True, related_name="annulment_cases")
    loan = models.ForeignKey(Loan, models.PROTECT, null=True, related_name="annulment_cases")
    # Copied from the trade or the loan, so that one list can filter and sort both.
    venue = models.ForeignKey(Venue, models.PROTECT, related_name="+", verbose_name=_("venue"))
    trade_date = models.DateField(_("trade date"))
    reference = models.CharField(_("trade"), max_length=40)
    segment = models.ForeignKey(Segment, models.PROTECT, related_name="+", verbose_name=_("segment"))
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+", verbose_name=_("instrument"))
    # Those that follow the case and are told of its end.
    members = models.ManyToManyField(Member, related_name="+")
    # Free text may name the other side or its client, so no member is shown these two.
    reason = models.TextField(_("the venue's reason"), blank=True)
    remark = models.TextField(_("the chamber's remark"), blank=True)
    cause = models.CharField(_("cause"), max_length=26, choices=Bar, blank=True)
    buyer_confirmed = models.BooleanField(_("the buyer has confirmed"), default=False)
    seller_confirmed = models.BooleanField(_("the seller has confirmed"), default=False)
    # A correction's new id, and the columns that change.
    changes_json = models.TextField(blank=True)
    new_trade = models.OneToOneField(Trade, models.PROTECT, null=True, related_name="correction_case")
    new_loan = models.OneToOneField(Loan, models.PROTECT, null=True, related_name="correction_case")

    class Meta:
        verbose_name = _("annulment or correction")
        verbose_name_plural = _("annulments and corrections")
        constraints = [
            models.CheckConstraint(
                condition=models.Q(trade=None, loan__isnull=False) | models.Q(trade__isnull=False, loan=None),
                name="annulment_has_one_subject",
            ),
            models.UniqueConstraint(
                fields=["trade"],
                condition=~models.Q(state__in=["refused", "withdrawn", "lapsed"]),
                name="one_annulment_at_a_time",
            ),
        ]

    def audience(self) -> list[str]:
        return list(self.members.values_list("code", flat=True))

    @property
    def subject(self) -> Trade | Loan:
        found: Any = self.trade or self.loan
        return found

    @property
    def is_correction(self) -> bool:
        return self.kind == self.Kind.CORRECTION

    @property
    def is_fx(self) -> bool:
        return self.segment_id == SegmentCode.FX

    @property
    def new_reference(self) -> str:
        return str(json.loads(self.changes_json or "{}").get("trade_id", ""))

    @property
    def article(self) -> str:
        if self.is_correction:
            return "6.3.3.2" if self.is_fx else "4.2.3.5"
        return article_for(self.instrument)

    def sides_of(self, member_code: str) -> list[str]:
        """Which of "buyer" and "seller" that member was at the venue."""
        return [side for side in ("buyer", "seller") if getattr(self.subject, side).code == member_code]

    def awaits(self, member_code: str) -> bool:
        unconfirmed = (not getattr(self, f"{side}_confirmed") for side in self.sides_of(member_code))
        return self.state == self.State.CONFIRMING and any(unconfirmed)


def article_for(instrument: Instrument) -> str:
    """Assumed: derivatives and fixed income follow the procedure for cash equities."""
    articles: dict[str, str] = {
        InstrumentKind.REPO: "4.2.3.2",
        InstrumentKind.LOAN: "4.2.3.3",
        InstrumentKind.FX_SPOT: "6.3.3.1",
    }
    return articles.get(instrument.kind, "4.2.3.4")
