from django.utils.translation import gettext_lazy as _

from accounts.access import find_member
from accounts.approvals import services
from accounts.approvals.guarded import Guarded, Payload, guarded_actions
from accounts.members.roles import Role
from core.actors import Actor


def _turn_off(actor: Actor, payload: Payload) -> object:
    return services.turn_off(actor, find_member(payload["member"]), payload["actions"])


def _describe(payload: Payload) -> str:
    labels = ", ".join(str(guarded_actions()[name].label) for name in payload["actions"])
    return _("One person would be enough for: %(actions)s") % {"actions": labels}


GUARDED = [
    Guarded(
        services.TURN_OFF,
        _("Turn four eyes off"),
        _turn_off,
        _describe,
        role=Role.ADMINISTER,
        segments=lambda payload: payload["segments"],
    )
]
