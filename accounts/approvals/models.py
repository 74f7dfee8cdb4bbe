from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.approvals.guarded import Guarded, guarded_actions
from accounts.members.models import Member
from accounts.segments.models import Segment
from accounts.users.models import User
from core.cases import Case, Transition


class FourEyesRule(models.Model):
    """The member wants a second person to approve this action."""

    member = models.ForeignKey(Member, models.PROTECT, related_name="four_eyes_rules")
    action = models.CharField(max_length=40)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["member", "action"], name="one_rule_per_action")]

    def __str__(self) -> str:
        return f"{self.member.code} {self.action}"

    @property
    def guarded(self) -> Guarded:
        return guarded_actions()[self.action]


class Approval(Case):
    """An action held until a second person approves it. With no member, it is the chamber's own."""

    class State(models.TextChoices):
        PENDING = "pending", _("Waiting for approval")
        APPROVED = "approved", _("Approved")
        REFUSED = "refused", _("Refused")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        LAPSED = "lapsed", _("Lapsed")

    prefix = "AP"
    # How a row of a file that was held is counted.
    load_outcome = "pending"
    transitions = {
        "approve": Transition([State.PENDING], State.APPROVED, _("Approved and carried out")),
        "refuse": Transition([State.PENDING], State.REFUSED, _("Refused")),
        "withdraw": Transition([State.PENDING], State.WITHDRAWN, _("Withdrawn")),
        "lapse": Transition([State.PENDING], State.LAPSED, _("Lapsed when the window closed")),
    }

    state = models.CharField(_("state"), max_length=10, choices=State, default=State.PENDING, db_index=True)
    action = models.CharField(max_length=40)
    member = models.ForeignKey(Member, models.PROTECT, null=True, verbose_name=_("member"))
    segment = models.ForeignKey(Segment, models.PROTECT, null=True, verbose_name=_("segment"))
    payload = models.JSONField()
    # A hash of the payload, so that asking twice holds the action once.
    fingerprint = models.CharField(max_length=64, db_index=True)
    # The fields of the `Actor` who asked. The action is carried out in their name.
    requester = models.JSONField()
    requested_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("requested by"))
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("decided by"))
    remark = models.TextField(_("reason for refusing"), blank=True)

    class Meta:
        verbose_name = _("approval")
        verbose_name_plural = _("approvals")

    def audience(self) -> list[str]:
        return [self.member.code] if self.member else []

    @property
    def guarded(self) -> Guarded:
        return guarded_actions()[self.action]

    @property
    def segment_codes(self) -> list[str]:
        """Where a member's approver needs the role. When there are none, any segment will do."""
        if self.guarded.segments:
            return sorted(set(self.guarded.segments(self.payload)))
        return [self.segment_id] if self.segment_id else []

    @property
    def summary(self) -> str:
        return str(self.guarded.describe(self.payload))

    @property
    def announcement(self) -> str:
        if self.state != self.State.PENDING:
            return ""
        return _("Nothing has changed yet: %(number)s waits for a second person's approval.") % {"number": self.number}
