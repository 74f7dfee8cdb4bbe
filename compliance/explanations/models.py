from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.members.models import Member
from core import clock
from core.calendar.days import Calendar
from core.cases import Case, Transition
from core.documents.models import Document
from core.outbox.models import Notice
from operations.journal.models import Move

ARTICLE = "1.4.2.3"


class Evidence(models.TextChoices):
    OPENED = "opened", _("A user opened the request")
    DOWNLOADED = "downloaded", _("A user downloaded the request")
    ANSWERED = "answered", _("The member answered it")
    PROOF = "proof", _("Proof recorded by the chamber")


class Ruling(models.TextChoices):
    PENDING = "pending", pgettext_lazy("move", "Not yet ruled on")
    ERROR = "archived", _("Operational error")
    NO_ERROR = "reported", _("Not an operational error")
    UNANSWERED = "unanswered", pgettext_lazy("move", "Not explained in time")


class ExplanationCase(Case):
    class State(models.TextChoices):
        REQUESTED = "requested", pgettext_lazy("explanation", "Awaiting receipt")
        RECEIVED = "received", pgettext_lazy("explanation", "Awaiting the letter")
        ANSWERED = "answered", pgettext_lazy("explanation", "Under review")
        ARCHIVED = "archived", pgettext_lazy("explanation", "Archived")
        REPORTED = "reported", pgettext_lazy("explanation", "Reported")
        UNANSWERED = "unanswered", pgettext_lazy("explanation", "Reported for silence")

    prefix = "SE"
    transitions = {
        "receive": Transition([State.REQUESTED], State.RECEIVED, _("Request received")),
        "recount": Transition([State.RECEIVED], None, _("Deadline moved by a change in the calendar")),
        "answer": Transition([State.RECEIVED], State.ANSWERED, _("Letter filed")),
        "attach": Transition([State.RECEIVED, State.ANSWERED], None, _("Supporting document added")),
        "return": Transition([State.ANSWERED], State.RECEIVED, _("Letter returned")),
        "rule": Transition([State.ANSWERED], None, _("Moves ruled on")),
        "archive": Transition([State.ANSWERED], State.ARCHIVED, _("Archived as operational error")),
        "report": Transition([State.ANSWERED], State.REPORTED, _("Reported to the venues and the AMV")),
        "lapse": Transition([State.RECEIVED], State.UNANSWERED, _("Reported for not answering in time")),
        "reopen": Transition([State.UNANSWERED], State.ANSWERED, _("Reopened: the letter had come in time")),
        "keep_letter": Transition([State.UNANSWERED], None, _("Letter filed after the report")),
        "note_letter": Transition([State.UNANSWERED], None, _("Letter read by the chamber")),
    }

    state = models.CharField(_("state"), max_length=10, choices=State, default=State.REQUESTED, db_index=True)
    member = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("member"))
    month = models.DateField(_("month"), db_index=True)
    # The `span` of its moves. Its letters list them all, so a user needs a role in each of these.
    segments = models.CharField(max_length=60, blank=True)
    move_count = models.PositiveIntegerField(_("moves"), default=0)
    request = models.OneToOneField(Notice, models.PROTECT, null=True, related_name="+")
    # As the request stated it, whatever the parameter becomes.
    term_days = models.PositiveSmallIntegerField(_("business days to answer"))
    received_on = models.DateField(_("date of receipt"), null=True)
    evidence = models.CharField(_("evidence of receipt"), max_length=10, choices=Evidence, blank=True)
    letter = models.OneToOneField(Document, models.PROTECT, null=True, related_name="+")
    answered_on = models.DateField(_("date of the answer"), null=True)
    signed_by = models.CharField(_("signed by"), max_length=420, blank=True)
    is_late = models.BooleanField(_("late letter"), null=True)
    # A letter came after the report for silence, and staff have yet to read it.
    has_unread_letter = models.BooleanField(_("letter to read"), default=False)
    # Why staff last returned the letter.
    remark = models.TextField(_("the chamber's remark"), blank=True)
    closed_at = models.DateTimeField(pgettext_lazy("explanation", "closed"), null=True)
    # No AMV was on record when the moves were reported.
    owes_amv = models.BooleanField(default=False)

    class Meta:
        verbose_name = _("request for explanation")
        verbose_name_plural = _("requests for explanation")

    def audience(self) -> list[str]:
        return [self.member.code]

    @property
    def segment_id(self) -> str:
        """What its history is filed under, and where its actions need their role."""
        return self.segments

    @property
    def filing(self) -> dict[str, Any]:
        """Where its documents go."""
        return {"about": self, "member": self.member.code, "segment": self.segments}

    @property
    def period(self) -> str:
        return f"{self.month:%Y-%m}"

    @property
    def is_running(self) -> bool:
        """The deadline is the member's, for its letter."""
        return self.state == self.State.RECEIVED

    @property
    def days_left(self) -> int | None:
        """Business days after today. Zero on the last day."""
        if self.state != self.State.RECEIVED or self.deadline is None or self.deadline < clock.today():
            return None
        return Calendar().days_left(clock.today(), self.deadline)

    @property
    def term_has_ended(self) -> bool:
        return self.deadline is not None and self.deadline < clock.today()

    @property
    def takes_a_letter(self) -> bool:
        return self.answered_on is None

    def moves(self) -> models.QuerySet[Move]:
        return Move.objects.filter(question__case=self)

    def reported_moves(self) -> models.QuerySet[Move]:
        return Move.objects.filter(question__case=self, question__ruling__in=[Ruling.NO_ERROR, Ruling.UNANSWERED])


class Question(models.Model):
    """One ✱ move in a case. A move is asked about once."""

    case = models.ForeignKey(ExplanationCase, models.PROTECT, related_name="questions", verbose_name=_("case"))
    move = models.OneToOneField(Move, models.PROTECT, related_name="question", verbose_name=_("move"))
    ruling = models.CharField(_("ruling"), max_length=10, choices=Ruling, db_default=Ruling.PENDING)
    grounds = models.TextField(_("grounds"), db_default="")
    ruled_by = models.CharField(_("ruled by"), max_length=420, db_default="")
    ruled_at = models.DateTimeField(_("date of the ruling"), null=True)

    class Meta:
        verbose_name = _("move to explain")
        verbose_name_plural = _("moves to explain")

    def __str__(self) -> str:
        return f"{self.case} · {self.move}"
