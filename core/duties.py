"""What chamber staff may do. Every group reads everything; each write belongs to one duty."""

from typing import Any

from django.contrib.auth import get_user_model
from django.contrib.auth.models import Group
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.actors import Actor, ActorKind
from core.errors import NotAllowed


class Duty(models.TextChoices):
    OPERATIONS = "operations", _("Operations")
    RISK = "risk", _("Risk")
    COMPLIANCE = "compliance", _("Compliance")
    AUDITOR = "auditor", _("Auditor (read-only)")


def duties_of(actor: Actor) -> set[str]:
    if actor.is_trusted:
        return set(Duty.values)
    if actor.kind != ActorKind.STAFF or actor.user_id is None:
        return set()
    user = get_user_model().objects.filter(pk=actor.user_id, is_active=True, is_staff=True)
    rows = list(user.values_list("is_superuser", "groups__name"))
    if any(is_superuser for is_superuser, _group in rows):
        return set(Duty.values)
    return {group for _is_superuser, group in rows if group in Duty.values}


def require_duty(actor: Actor, duty: str) -> None:
    if duty not in duties_of(actor):
        message = _("Only chamber staff in the %(duty)s group can do this.") % {"duty": Duty(duty).label}
        raise NotAllowed("duty_required", message)


def create_groups(**_signal: Any) -> None:
    for duty in Duty.values:
        Group.objects.get_or_create(name=duty)
