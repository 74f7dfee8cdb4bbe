from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.members.models import Member
from accounts.users.models import User
from core.cases import Case, Transition
from core.documents.models import Document
from core.loading import Load, loads


class DecimalMark(models.TextChoices):
    COMMA = "comma", _("Comma: 1.234,50")
    POINT = "point", _("Point: 1,234.50")


class Upload(Case):
    """A file on its way through a `Load`: checked, shown to a person, and loaded once they confirm."""

    class State(models.TextChoices):
        CHECKING = "checking", pgettext_lazy("upload", "Being checked")
        AMBIGUOUS = "ambiguous", pgettext_lazy("upload", "Needs the decimal mark")
        READY = "ready", pgettext_lazy("upload", "Waiting for confirmation")
        LOADING = "loading", pgettext_lazy("upload", "Being loaded")
        LOADED = "accepted", pgettext_lazy("upload", "Loaded")
        REFUSED = "refused", pgettext_lazy("upload", "Has errors")
        FAILED = "failed", pgettext_lazy("upload", "Interrupted")
        DISCARDED = "withdrawn", pgettext_lazy("upload", "Discarded")

    prefix = "CG"
    WORKING = (State.CHECKING, State.LOADING)
    WAITING = (State.AMBIGUOUS, State.READY)
    transitions = {
        "pass": Transition([State.CHECKING], State.READY, _("File checked")),
        "ask": Transition([State.CHECKING], State.AMBIGUOUS, _("Decimal mark asked for")),
        "recheck": Transition([*WAITING, State.REFUSED, State.FAILED], State.CHECKING, _("Sent to be checked again")),
        "confirm": Transition([State.READY], State.LOADING, _("Load confirmed")),
        "finish": Transition([State.LOADING], State.LOADED, _("File loaded")),
        "refuse": Transition(WORKING, State.REFUSED, _("File refused")),
        "fail": Transition(WORKING, State.FAILED, _("Work on the file was interrupted")),
        "discard": Transition(WAITING, State.DISCARDED, _("File discarded")),
    }

    state = models.CharField(_("state"), max_length=10, choices=State, default=State.CHECKING, db_index=True)
    kind = models.CharField(_("kind"), max_length=40)
    # Empty for staff's uploads.
    member = models.ForeignKey(Member, models.PROTECT, null=True, verbose_name=_("member"))
    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("sent by"))
    document = models.OneToOneField(Document, models.PROTECT, null=True, related_name="+", verbose_name=_("file"))
    decimal_mark = models.CharField(_("decimal mark"), max_length=5, choices=DecimalMark, blank=True)

    # Whoever asked for the work now in hand. It runs with their permissions, and answers in their language.
    requester = models.JSONField()
    language = models.CharField(max_length=5)
    claimed_at = models.DateTimeField(null=True)
    attempts = models.PositiveSmallIntegerField(default=0)

    rows = models.PositiveIntegerField(_("rows"), null=True)
    understood = models.JSONField(default=list)
    first_rows = models.JSONField(default=list)
    # Of the dry run, and then of the load. Null when the file was too large to try out.
    counts = models.JSONField(null=True)
    problems = models.JSONField(default=list)

    class Meta:
        verbose_name = _("upload")
        verbose_name_plural = _("uploads")

    @property
    def load(self) -> Load:
        return loads()[self.kind]

    @property
    def file(self) -> Document:
        """The key is null only for the instant between making the upload and filing its document."""
        return Document.objects.get(pk=self.document_id or 0)

    @property
    def is_working(self) -> bool:
        return self.state in self.WORKING

    def audience(self) -> list[str]:
        return [self.member.code] if self.member else []
