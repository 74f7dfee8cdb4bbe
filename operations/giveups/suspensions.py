"""The chamber may at any moment stop give-ins to a member that exceeds its risk limits. [1.4.2.6, 1.4.2.7]"""

from collections.abc import Collection

from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from core import cases
from core.actors import Actor
from core.duties import Duty, require_duty
from core.errors import Conflict, RuleError, require_reason
from core.transactions import writing
from operations.giveups import notices
from operations.giveups.models import GiveInSuspension


def suspensions_of(member: Member, segments: Collection[str]) -> QuerySet[GiveInSuspension]:
    in_force = GiveInSuspension.objects.filter(member=member, state=GiveInSuspension.State.SUSPENDED)
    return in_force.filter(Q(segment=None) | Q(segment__in=segments))


def suspend(actor: Actor, member: Member, breach: str, segment: str | None = None) -> GiveInSuspension:
    """Pending requests stay, and can be accepted if it is lifted before trade management closes."""
    with writing():
        require_duty(actor, Duty.RISK)
        if not breach.strip():
            message = _("Record which risk limit the member exceeds.")
            raise RuleError("breach_required", message, article="1.4.2.7", field="breach")
        if earlier := suspensions_of(member, [segment] if segment else []).first():
            message = _("Suspension %(number)s already covers that.") % {"number": earlier.number}
            raise Conflict("already_suspended", message, field="member")
        suspension = GiveInSuspension.objects.create(member=member, segment_id=segment or None, breach=breach)
        cases.record_opening(actor, suspension, _("Give-ins suspended"), note=breach)
        notices.suspension_changed(suspension, breach)
        return suspension


def lift(actor: Actor, suspension: GiveInSuspension, reason: str) -> None:
    with writing():
        require_duty(actor, Duty.RISK)
        require_reason(reason)
        cases.advance(actor, suspension, "lift", note=reason)
        notices.suspension_changed(suspension, reason)
