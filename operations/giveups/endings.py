"""The ways in which a request ends without a G. Each frees the quantity that it reserved."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.access import require_role
from accounts.members.roles import Role
from accounts.segments.models import Session
from core import cases
from core.actors import SYSTEM, Actor
from core.errors import require_reason
from core.transactions import writing
from operations.giveups import clients, notices
from operations.giveups.models import GiveUp
from operations.journal.booking import release
from operations.journal.models import Part


def withdraw(actor: Actor, give_up: GiveUp) -> None:
    with writing():
        require_role(actor, give_up.origin, Role.SEND_GIVE_UP, give_up.segment_id, article="1.4.2.6")
        _end(actor, give_up, "withdraw")
        clients.tell_called_off(actor, give_up)


def refuse(actor: Actor, give_up: GiveUp, reason: str) -> None:
    """As the destination or its clearing member. The origin and the third party are told. [1.4.2.9]"""
    with writing():
        give_up.refresh_from_db()
        clearer = give_up.clearer
        member = clearer if clearer and clearer.code == actor.member_code else give_up.destination
        require_role(actor, member, Role.APPROVE_GIVE_UP, give_up.segment_id, article="1.4.2.6")
        require_reason(reason, _("Give the origin a reason."), article="1.4.2.9")
        _end(actor, give_up, "refuse", note=reason, refusal=reason)
        notices.refused(give_up, member)
        clients.tell_not_taken(actor, give_up)


def cancel_unaccepted(_actor: Actor, session: Session) -> None:
    """When trade management closes. [1.4.2.7]"""
    with writing():
        pending = list(GiveUp.objects.filter(state=GiveUp.State.PENDING, segment=session.segment_id).order_by("pk"))
        for give_up in pending:
            _end(SYSTEM, give_up, "lapse")
            clients.tell_not_taken(SYSTEM, give_up)
        notices.cancelled(pending, _("Trade management closed before these give-ups were accepted."))


def cancel_claims_on(_actor: Actor, parts: list[Part]) -> None:
    """The destination is not told why: a position transfer or a close-out is the origin's business."""
    places = {(part.trade_id, part.side, part.account_id, part.party_id) for part in parts}
    with writing():
        pending = GiveUp.objects.filter(state=GiveUp.State.PENDING, segment__in={part.segment_id for part in parts})
        claims = [
            give_up
            for give_up in pending.order_by("pk")
            if (give_up.trade_id, give_up.side, give_up.from_account_id, give_up.from_party_id) in places
        ]
        for give_up in claims:
            _end(SYSTEM, give_up, "cancel")
            clients.tell_called_off(SYSTEM, give_up)
        notices.cancelled(claims, _("These trades are no longer in the origin's account, so they cannot be given up."))


def _end(actor: Actor, give_up: GiveUp, step: str, **changes: Any) -> None:
    cases.advance(actor, give_up, step, **changes)
    release(give_up.trade, give_up.side, give_up.source, give_up.quantity)
