from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.registry.models import Account, AccountType, IdType, Registration
from accounts.segments.models import Segment
from core.cases import Case, Transition


class AccountRequest(Case):
    class State(models.TextChoices):
        FILED = "filed", _("With the chamber")
        RETURNED = "returned", _("Returned for changes")
        APPROVED = "approved", _("Approved")
        REFUSED = "refused", _("Refused")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    prefix = "SC"
    LIVE = (State.FILED, State.RETURNED)
    transitions = {
        "approve": Transition([State.FILED], State.APPROVED, _("Approved")),
        "refuse": Transition([State.FILED], State.REFUSED, _("Refused")),
        "return": Transition([State.FILED], State.RETURNED, _("Returned for changes")),
        "refile": Transition([State.RETURNED], State.FILED, _("Filed again")),
        "withdraw": Transition(LIVE, State.WITHDRAWN, _("Withdrawn")),
    }

    state = models.CharField(_("state"), max_length=10, choices=State, default=State.FILED, db_index=True)
    member = models.ForeignKey(Member, models.PROTECT, verbose_name=_("member"))
    segment = models.ForeignKey(Segment, models.PROTECT, verbose_name=_("segment"))
    code = models.CharField(_("account code"), max_length=12)
    type = models.CharField(_("type"), max_length=12, choices=AccountType)
    registration = models.CharField(_("registration"), max_length=5, choices=Registration)
    clearing_member = models.CharField(_("clearing member"), max_length=12, blank=True)
    holder_id_type = models.CharField(_("holder's document type"), max_length=10, choices=IdType, blank=True)
    holder_id = models.CharField(_("holder's document number"), max_length=30, blank=True)
    holder_name = models.CharField(_("holder's name"), max_length=200, blank=True)
    investor_number = models.CharField(_("Deceval investor number"), max_length=20, blank=True)
    investor_is_joint = models.BooleanField(_("joint investor number"), default=False)
    came_by_email = models.BooleanField(_("came by email"), default=False)
    # Why staff last refused or returned it.
    remark = models.TextField(_("the chamber's remark"), blank=True)
    account = models.OneToOneField(Account, models.PROTECT, null=True, verbose_name=_("account"))

    class Meta:
        verbose_name = _("account request")
        verbose_name_plural = _("account requests")

    def audience(self) -> list[str]:
        return [self.member.code]
