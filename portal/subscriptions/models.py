from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.members.models import Member
from accounts.users.models import User
from core import clock
from core.outbox.models import Notice


class Frequency(models.TextChoices):
    DAILY = "daily", _("Every business day")
    WEEKLY = "weekly", _("Every week")
    MONTHLY = "monthly", _("Every month")


class FileFormat(models.TextChoices):
    PDF = "pdf", "PDF"
    XLSX = "xlsx", "XLSX"
    CSV = "csv", "CSV"


class Subscription(models.Model):
    """One person's standing order for one of a member's lists."""

    class State(models.TextChoices):
        ACTIVE = "active", pgettext_lazy("subscription", "Active")
        CANCELLED = "cancelled", pgettext_lazy("subscription", "Cancelled")

    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("user"))
    member = models.ForeignKey(Member, models.PROTECT, related_name="+", verbose_name=_("member"))
    # The name of a `Resource`.
    report = models.CharField(_("report"), max_length=60)
    frequency = models.CharField(_("frequency"), max_length=7, choices=Frequency)
    file_format = models.CharField(_("format"), max_length=4, choices=FileFormat)
    language = models.CharField(_("language"), max_length=5, choices=settings.LANGUAGES)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.ACTIVE)
    # Periods follow one another with no gap, and this is where the next one starts.
    next_start = models.DateField(_("next period starts"))
    created_at = models.DateTimeField(_("created"), default=clock.now)

    class Meta:
        verbose_name = _("scheduled report")
        verbose_name_plural = _("reports by email")
        constraints = [
            models.UniqueConstraint(
                fields=["user", "member", "report", "frequency", "file_format"],
                condition=models.Q(state="active"),
                name="one_subscription_alike",
            )
        ]

    def __str__(self) -> str:
        return f"SU-{self.pk:06d}"


class Mailing(models.Model):
    """One period of a subscription. It has no notice if the person had no access when it fell due."""

    subscription = models.ForeignKey(Subscription, models.PROTECT, related_name="mailings")
    first_day = models.DateField(_("first day"))
    last_day = models.DateField(_("last day"))
    # Those that the person could read then. The email goes out only while they can still read them all.
    segments = models.JSONField(default=list)
    notice = models.OneToOneField(Notice, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(_("created"), default=clock.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["subscription", "first_day"], name="one_mailing_per_period")]

    def __str__(self) -> str:
        days = dict.fromkeys([self.first_day, self.last_day])
        return " – ".join(f"{day:%d/%m/%Y}" for day in days)
