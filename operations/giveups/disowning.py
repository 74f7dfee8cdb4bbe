"""If the third party disowns a give-up, either member may settle it, after notice to all its parties. [1.4.2.9]

These steps are the record. The settlement itself is made with ordinary trades and moves.
"""

from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.access import require_role
from accounts.members.models import Member
from accounts.members.roles import Role
from core import cases
from core.actors import Actor
from core.documents.store import file_upload
from core.errors import NotAllowed, RuleError
from core.transactions import writing
from operations.giveups import clients, notices
from operations.giveups.models import ClientNotice, GiveUp, Route

ARTICLE = "1.4.2.9"


def post_of(actor: Actor, give_up: GiveUp) -> tuple[Member, str]:
    """Which of the two members the actor must speak for, and with which role."""
    if actor.member_code == give_up.origin.code:
        return give_up.origin, Role.SEND_GIVE_UP
    return give_up.destination, Role.APPROVE_GIVE_UP


def record_disowned(actor: Actor, give_up: GiveUp, statement: str, evidence: Any = None) -> None:
    with writing():
        member = _authorise(actor, give_up, "disown", statement)
        if give_up.route != Route.THIRD_TO_THIRD:
            message = _("The holder is one of the two members, which agreed to this give-up itself.")
            raise RuleError("no_third_party", message, article=ARTICLE)
        cases.advance(actor, give_up, "disown", note=statement)
        if evidence:
            file_upload(
                actor, evidence, about=give_up, member=member.code, segment=give_up.segment_id, purpose="disowning"
            )


def announce_settlement(actor: Actor, give_up: GiveUp, statement: str) -> None:
    with writing():
        member = _authorise(actor, give_up, "announce", statement)
        cases.advance(actor, give_up, "announce", note=statement, settler=member)
        notices.settlement_announced(give_up, member, statement)
        clients.tell_of_settlement(actor, give_up, member, statement)


def record_settled(actor: Actor, give_up: GiveUp, statement: str) -> None:
    with writing():
        if _authorise(actor, give_up, "settle", statement) != give_up.settler:
            message = _("Only the member that gave the notice can record the settlement.")
            raise NotAllowed("not_the_settler", message, article=ARTICLE)
        untold = give_up.client_notices.filter(topic=ClientNotice.Topic.SETTLEMENT, state=ClientNotice.State.TO_DELIVER)
        if notice := untold.first():
            message = _("The third party must have notice first. Deliver %(number)s and record that.")
            raise RuleError("notice_not_delivered", message % {"number": notice.number}, article=ARTICLE)
        cases.advance(actor, give_up, "settle", note=statement)


def _authorise(actor: Actor, give_up: GiveUp, step: str, statement: str) -> Member:
    member, role = post_of(actor, give_up)
    require_role(actor, member, role, give_up.segment_id, article=ARTICLE)
    cases.require_step(give_up, step)
    if not statement.strip():
        raise RuleError("statement_required", _("Describe it, for the record."), article=ARTICLE, field="statement")
    return member
