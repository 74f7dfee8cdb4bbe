"""A member names its signatories and legal representatives, and staff confirm them."""

from typing import Any

from django.db.models import QuerySet
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from accounts.people import notices, rights
from accounts.people.models import Appointment
from accounts.people.rights import NEED_CONFIRMATION, Grants
from accounts.users.grants import grants_of, set_grants
from accounts.users.models import Membership
from core import cases
from core.actors import Actor
from core.documents.store import file_upload
from core.duties import Duty, require_duty
from core.errors import require_reason
from core.transactions import writing


def _pending(membership: Membership) -> QuerySet[Appointment]:
    return Appointment.objects.filter(membership=membership, state=Appointment.State.PENDING)


def waiting(membership: Membership) -> Grants:
    return {pair for appointment in _pending(membership) for pair in appointment.grants}


def request(actor: Actor, membership: Membership, grants: Grants) -> None:
    """A new case even when one is open, so that staff never confirm more than they have read."""
    for role in NEED_CONFIRMATION:
        if segments := rights.segments_in({pair for pair in grants if pair[0] == role}):
            appointment = Appointment.objects.create(membership=membership, role=role.value, segments=segments)
            cases.record_opening(actor, appointment, _("Confirmation requested"))


def drop(actor: Actor, membership: Membership, grants: Grants) -> None:
    for appointment in _pending(membership):
        left = appointment.grants - grants
        if not left:
            cases.advance(actor, appointment, "withdraw")
        elif left != appointment.grants:
            cases.advance(actor, appointment, "narrow", segments=rights.segments_in(left))


def attach(actor: Actor, appointment: Appointment, document: Any) -> None:
    member = appointment.membership.member
    with writing():
        rights.require_administrator(actor, member, appointment.grants)
        cases.advance(actor, appointment, "attach")
        file_upload(actor, document, about=appointment, member=member.code, purpose="evidence")


def confirm(actor: Actor, appointment: Appointment) -> None:
    user, member = appointment.membership.user, appointment.membership.member
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        cases.advance(actor, appointment, "confirm")
        with translation.override(member.language):
            note = f"+ {rights.in_words(appointment.grants)}"
        set_grants(actor, user, member, grants_of(user, member) | appointment.grants, note=note)
        notices.appointment_decided(appointment)


def refuse(actor: Actor, appointment: Appointment, reason: str) -> None:
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        require_reason(reason)
        cases.advance(actor, appointment, "refuse", note=reason, remark=reason)
        notices.appointment_decided(appointment)
