import hashlib
import json
from datetime import UTC
from typing import Any

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core import clock
from core.actors import ActorKind, Channel
from core.append_only import AppendOnly
from core.subjects import About

# Listed, not read from the model, so that a field added later leaves old hashes valid.
_CHAINED = [
    "actor_kind",
    "actor_label",
    "acting_for",
    "approved_by",
    "channel",
    "user_id",
    "action",
    "summary",
    "about_type",
    "about_id",
    "about_label",
    "note",
    "detail_json",
]


class Authored(models.Model):
    """Who did it, as they were named at the time."""

    actor_kind = models.CharField(_("kind of actor"), max_length=10, choices=ActorKind)
    actor_label = models.CharField(_("who"), max_length=420, blank=True)
    acting_for = models.CharField(_("acting for"), max_length=12, blank=True)
    approved_by = models.CharField(_("approved by"), max_length=420, blank=True)
    channel = models.CharField(_("channel"), max_length=10, choices=Channel)

    class Meta:
        abstract = True

    @property
    def who(self) -> str:
        return self.actor_label or self.get_actor_kind_display()

    def who_for(self, member_code: str) -> str:
        """A member sees its own people's names, and only the firm behind anybody else."""
        if self.actor_kind == ActorKind.MEMBER and self.acting_for != member_code:
            return gettext("Member %(code)s") % {"code": self.acting_for}
        if self.actor_kind in (ActorKind.STAFF, ActorKind.OPERATOR):
            return gettext("The chamber")
        return self.who


class AuditEvent(AppendOnly, Authored, About):
    at = models.DateTimeField(_("when"), default=clock.now)
    action = models.CharField(_("action"), max_length=80, db_index=True)
    # The English message id, translated when shown.
    summary = models.CharField(_("what"), max_length=200)
    about_label = models.CharField(_("record"), max_length=200, blank=True)
    user_id = models.BigIntegerField(null=True, blank=True)
    note = models.TextField(_("note"), blank=True)
    # JSON kept as text: the seal hashes it, and PostgreSQL would reorder a JSON column.
    detail_json = models.TextField(_("detail"), default="{}")
    # A hash of this event and, through the one before, of every earlier event.
    chain = models.CharField(max_length=64)

    class Meta:
        verbose_name = _("audit event")
        verbose_name_plural = _("audit log")
        indexes = [models.Index(fields=["about_type", "about_id"])]

    def __str__(self) -> str:
        return f"{self.pk} · {self.what}"

    def chained_to(self, previous: str) -> str:
        content = [previous, self.at.astimezone(UTC).isoformat(), *(getattr(self, name) for name in _CHAINED)]
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()

    @property
    def what(self) -> str:
        return gettext(self.summary)

    @property
    def detail(self) -> dict[str, Any]:
        return dict(json.loads(self.detail_json))


class Audience(AppendOnly):
    """A member that may see an event: in its log, its cases' histories and its API feed."""

    event = models.ForeignKey(AuditEvent, models.PROTECT, related_name="audience")
    member = models.CharField(max_length=12)
    segment = models.CharField(max_length=60, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["member", "event"], name="one_audience_per_member")]

    def __str__(self) -> str:
        return f"{self.member} {self.event_id}"
