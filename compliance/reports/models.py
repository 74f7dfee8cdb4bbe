from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.members.models import Member
from compliance.reports.figures import moves_of
from core import clock, formatting
from operations.journal.models import Move


class ReportedMonth(models.Model):
    """Every member has had its reports of this month."""

    month = models.DateField(unique=True)
    # False while a session of the month could still book a move.
    is_final = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"{self.month:%Y-%m}"


class MonthlyReport(models.Model):
    """One version of a member's allocation and transfer reports. A correction is a new row."""

    class State(models.TextChoices):
        CURRENT = "active", pgettext_lazy("report", "Current")
        REPLACED = "replaced", pgettext_lazy("report", "Replaced")

    member = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("member"))
    month = models.DateField(_("month"), db_index=True)
    # The `span` of its moves. Its letters list them all, so a user needs a role in each of these.
    segments = models.CharField(max_length=60, blank=True)
    version = models.PositiveSmallIntegerField(_("version"), default=1)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.CURRENT)
    created_at = models.DateTimeField(_("date"), default=clock.now)
    # Moves never change, so this bound freezes the annexes that the worker writes later.
    last_move_id = models.BigIntegerField()
    is_early = models.BooleanField(_("made before the month's last close"), default=False)
    correction = models.TextField(_("reason for the correction"), blank=True)
    allocations = models.PositiveIntegerField(_("allocations"))
    swept = models.PositiveIntegerField(_("to the residual account"))
    daily_to_own = models.PositiveIntegerField(_("daily to own"))
    transfers = models.PositiveIntegerField(_("transfers"))
    explainable = models.PositiveIntegerField(_("transfers to explain"))
    # No AMV was on record when its notice was due.
    owes_amv = models.BooleanField(default=False)

    class Meta:
        verbose_name = _("monthly report")
        verbose_name_plural = _("monthly reports")
        constraints = [models.UniqueConstraint(fields=["member", "month", "version"], name="one_report_per_version")]

    def __str__(self) -> str:
        return f"{self.member.code} · {formatting.month(self.month)} · v{self.version}"

    @property
    def period(self) -> str:
        return f"{self.month:%Y-%m}"

    def moves(self) -> models.QuerySet[Move]:
        return moves_of(self.member_id, self.month, self.last_move_id)
