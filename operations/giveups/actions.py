"""What each party can do with a request."""

from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.access import has_role
from accounts.members.roles import Role
from core.actors import Actor
from core.web.actions import Action
from operations.giveups import consent, decisions, disowning, endings, forms
from operations.giveups.models import GiveUp, Route
from operations.giveups.resending import send_on

SEND, APPROVE = Role.SEND_GIVE_UP, Role.APPROVE_GIVE_UP
_ACCEPTED = _("Your acceptance is recorded. The trade moves as soon as nobody else is still to accept.")


def _is(actor: Actor, member: Any) -> bool:
    return member is not None and member.code == actor.member_code


def _may_decide(decision: str) -> Callable[[Actor, GiveUp], bool]:
    return lambda actor, give_up: _is(actor, give_up.origin) and decisions.may_decide(give_up, decision)


def _speaks_for_a_member(actor: Actor, give_up: GiveUp) -> bool:
    member, role = disowning.post_of(actor, give_up)
    return give_up.route == Route.THIRD_TO_THIRD and has_role(actor, member, role, give_up.segment_id)


ACCEPT = Action(
    "accept",
    _("Accept"),
    consent.accept,
    forms.AcceptForm,
    APPROVE,
    when=lambda actor, give_up: _is(actor, give_up.destination) and not give_up.accepted_at,
    help=_("Once it is booked, your member answers for clearing and settling the trade, and for any fee."),
    done=_ACCEPTED,
    bulk=True,
)
CONSENT = Action(
    "consent",
    _("Accept as clearing member"),
    consent.consent,
    needs=APPROVE,
    when=lambda actor, give_up: _is(actor, give_up.clearer) and not give_up.consented_at,
    help=_("Once it is booked, you answer to the chamber for settling the trade."),
    done=_ACCEPTED,
    bulk=True,
)
REFUSE = Action(
    "refuse",
    _("Refuse"),
    endings.refuse,
    forms.RefusalForm,
    APPROVE,
    when=lambda actor, give_up: _is(actor, give_up.destination) or _is(actor, give_up.clearer),
    done=_("The give-up is refused, and the origin has been told."),
    danger=True,
    bulk=True,
)
WITHDRAW = Action(
    "withdraw",
    _("Withdraw"),
    endings.withdraw,
    needs=SEND,
    when=lambda actor, give_up: _is(actor, give_up.origin),
    help=_("The trade stays in your account, free to be moved again."),
    danger=True,
    bulk=True,
)
KEEP = Action(
    "keep",
    _("Keep and settle it"),
    decisions.keep,
    forms.NoteForm,
    SEND,
    when=_may_decide(GiveUp.Decision.KEPT),
    help=_("The holder answers for the position, and you may ask it for further guarantees."),
    bulk=True,
)
SEND_ON = Action(
    "send-on",
    _("Send it in a new request"),
    send_on,
    forms.SendOnForm,
    SEND,
    when=_may_decide(GiveUp.Decision.SENT_ON),
    help=_("For the same quantity, on the third party's instruction. An older trade bears a fee."),
)
CLOSE_POSITION = Action(
    "close-position",
    _("Record that the position was closed"),
    decisions.close_position,
    forms.ClosingForm,
    SEND,
    when=_may_decide(GiveUp.Decision.CLOSED_OUT),
    help=_("Close it in the market first, into the same account. The third party will be told."),
)
DISOWN = Action(
    "disown",
    _("Record that the third party disowns it"),
    disowning.record_disowned,
    forms.DisownForm,
    when=_speaks_for_a_member,
    danger=True,
)
ANNOUNCE = Action(
    "announce",
    _("Give notice that we will settle it"),
    disowning.announce_settlement,
    forms.SettlementForm,
    when=_speaks_for_a_member,
    help=_("Every party to the give-up gets a letter, the third party too."),
)
SETTLE = Action(
    "settle",
    _("Record the settlement"),
    disowning.record_settled,
    forms.SettlementForm,
    when=lambda actor, give_up: _is(actor, give_up.settler) and _speaks_for_a_member(actor, give_up),
)
ALL = [ACCEPT, CONSENT, REFUSE, WITHDRAW, SEND_ON, CLOSE_POSITION, KEEP, DISOWN, ANNOUNCE, SETTLE]
