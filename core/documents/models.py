from django.db import models
from django.utils.translation import gettext_lazy as _

from core import clock
from core.append_only import AppendOnly
from core.subjects import About


class Document(AppendOnly, About):
    """A stored file. It is never replaced: a newer one supersedes it, and both stay."""

    # The member whose documents it is filed in. Empty for one that only staff see.
    member = models.CharField(_("member"), max_length=12, blank=True, db_index=True)
    segment = models.CharField(_("segment"), max_length=60, blank=True)
    title = models.CharField(_("title"), max_length=300)
    # What it stands for in its case, such as "consent". "notice" and "annex" are the chamber's own.
    purpose = models.CharField(_("purpose"), max_length=40, blank=True)
    filename = models.CharField(_("file"), max_length=200)
    content_type = models.CharField(max_length=100)
    size = models.BigIntegerField(_("size in bytes"))
    sha256 = models.CharField("SHA-256", max_length=64)
    path = models.CharField(max_length=200)
    filed_at = models.DateTimeField(_("filed"), default=clock.now)
    supersedes = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="superseded_by")

    class Meta:
        verbose_name = _("document")
        verbose_name_plural = _("documents")
        indexes = [models.Index(fields=["about_type", "about_id"])]

    def __str__(self) -> str:
        return self.title

    @property
    def is_superseded(self) -> bool:
        return hasattr(self, "superseded_by")
