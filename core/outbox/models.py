"""Work that is due is a row: a notice with frozen content, and one delivery per address."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from core import clock
from core.documents.models import Document
from core.subjects import About


class Attempted(models.Model):
    attempts = models.PositiveIntegerField(_("attempts"), default=0)
    # Null once there is nothing left to do. A worker pushes it ahead while it works, as its lease.
    next_attempt_at = models.DateTimeField(_("next attempt"), null=True, default=clock.now, db_index=True)
    last_error = models.TextField(_("last error"), blank=True)

    class Meta:
        abstract = True


class Notice(Attempted, About):
    class State(models.TextChoices):
        QUEUED = "queued", _("Queued")
        ISSUED = "issued", _("Issued")
        WITHDRAWN = "withdrawn", _("Withheld")

    key = models.CharField(max_length=200, unique=True)
    kind = models.CharField(_("kind"), max_length=40)
    # Only formal notices, those with a PDF, are numbered.
    serial = models.PositiveBigIntegerField(null=True, unique=True)
    number = models.CharField(_("number"), max_length=20, blank=True, db_index=True)
    verification_code = models.CharField(_("verification code"), max_length=20, blank=True, db_index=True)
    member = models.CharField(_("member"), max_length=12, blank=True, db_index=True)
    segment = models.CharField(_("segment"), max_length=60, blank=True)
    addressee = models.CharField(_("addressee"), max_length=420)
    subject = models.CharField(_("subject"), max_length=300)
    language = models.CharField(max_length=5)
    content = models.JSONField()
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.QUEUED)
    created_at = models.DateTimeField(_("date"), default=clock.now)
    pdf = models.OneToOneField(Document, models.PROTECT, null=True, related_name="notice")

    class Meta:
        verbose_name = _("notice")
        verbose_name_plural = _("notices")
        indexes = [models.Index(fields=["about_type", "about_id"])]

    def __str__(self) -> str:
        return f"{self.number} · {self.subject}" if self.number else self.subject


class Delivery(Attempted):
    class State(models.TextChoices):
        QUEUED = "queued", _("Queued")
        RETRYING = "retrying", _("Retrying")
        SENT = "sent", _("Sent")
        FAILED = "failed", _("Failed")
        REPLACED = "replaced", _("Not delivered; sent again")
        WITHDRAWN = "withdrawn", _("Withheld")

    notice = models.ForeignKey(Notice, models.PROTECT, related_name="deliveries", verbose_name=_("notice"))
    address = models.EmailField(_("address"))
    message_id = models.CharField("Message-ID", max_length=200, unique=True)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.QUEUED, db_index=True)
    sent_at = models.DateTimeField(_("sent"), null=True)

    class Meta:
        verbose_name = _("email delivery")
        verbose_name_plural = _("email deliveries")

    def __str__(self) -> str:
        return f"{self.notice.number or self.notice.subject} → {self.address}"
