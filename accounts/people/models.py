from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.users.grants import pair_in
from accounts.users.models import Membership
from core.cases import Case, Transition


class Invitation(Case):
    """To work for a member or, with none, for the chamber.

    It points at no user, and makes none until it is accepted. So whoever invites learns nothing about an
    address, and gains nothing over its owner.
    """

    class State(models.TextChoices):
        PENDING = "pending", pgettext_lazy("invitation", "Not yet accepted")
        ACCEPTED = "accepted", pgettext_lazy("invitation", "Accepted")
        EXPIRED = "expired", pgettext_lazy("invitation", "Expired")
        WITHDRAWN = "withdrawn", pgettext_lazy("invitation", "Withdrawn")

    prefix = "IV"
    UNUSED = (State.PENDING, State.EXPIRED)
    transitions = {
        "accept": Transition([State.PENDING], State.ACCEPTED, _("Invitation accepted")),
        "expire": Transition([State.PENDING], State.EXPIRED, _("Invitation expired")),
        "renew": Transition(UNUSED, State.PENDING, _("Invitation sent again")),
        "withdraw": Transition(UNUSED, State.WITHDRAWN, _("Invitation withdrawn")),
    }

    state = models.CharField(_("state"), max_length=10, choices=State, default=State.PENDING, db_index=True)
    member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="invitations", verbose_name=_("member"))
    email = models.EmailField(_("email"), max_length=200)
    name = models.CharField(_("name"), max_length=200)
    # "role:segment" for a member's user, and names of groups for staff.
    rights = models.JSONField()
    # The fields of the `Actor` who invited. They must still have the right when it is accepted.
    inviter = models.JSONField()
    # Only the link of the latest email works.
    times_sent = models.PositiveIntegerField(default=1)
    expires_at = models.DateTimeField(_("expires"))

    class Meta:
        verbose_name = _("invitation")
        verbose_name_plural = _("invitations")

    def audience(self) -> list[str]:
        return [self.member.code] if self.member else []

    @property
    def grants(self) -> set[tuple[str, str]]:
        return {pair_in(name) for name in self.rights} if self.member_id else set()


class Appointment(Case):
    """A signatory or legal representative whom the member has named. The role is granted on confirmation."""

    class State(models.TextChoices):
        PENDING = "pending", _("With the chamber")
        CONFIRMED = "confirmed", pgettext_lazy("appointment", "Confirmed")
        REFUSED = "refused", pgettext_lazy("appointment", "Refused")
        WITHDRAWN = "withdrawn", pgettext_lazy("appointment", "Withdrawn")

    prefix = "DS"
    transitions = {
        "confirm": Transition([State.PENDING], State.CONFIRMED, _("Appointment confirmed")),
        "refuse": Transition([State.PENDING], State.REFUSED, _("Appointment refused")),
        "withdraw": Transition([State.PENDING], State.WITHDRAWN, _("Appointment withdrawn")),
        "narrow": Transition([State.PENDING], None, _("Segments changed")),
        "attach": Transition([State.PENDING], None, _("Evidence attached")),
    }

    state = models.CharField(_("state"), max_length=10, choices=State, default=State.PENDING, db_index=True)
    membership = models.ForeignKey(Membership, models.PROTECT, related_name="appointments", verbose_name=_("user"))
    role = models.CharField(_("role"), max_length=20, choices=Role)
    segments = models.JSONField(_("segments"))
    remark = models.TextField(_("the chamber's remark"), blank=True)

    class Meta:
        verbose_name = _("signatory's appointment")
        verbose_name_plural = _("signatories' appointments")

    def audience(self) -> list[str]:
        return [self.membership.member.code]

    @property
    def grants(self) -> set[tuple[str, str]]:
        return {(self.role, segment) for segment in self.segments}
