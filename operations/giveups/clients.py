"""What members must tell their third parties. [1.4.2.9]

The chamber writes on the member's behalf, to the address that the member registered. With none, the notice
waits until the member records that it delivered it.
"""

from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts.access import has_role, require_role
from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.registry.models import Client
from accounts.registry.places import find_place
from core import cases, formatting
from core.actors import Actor
from core.errors import RuleError, require_reason
from core.outbox.letters import Addressee, Letter
from core.outbox.queue import queue_notice
from core.transactions import writing
from operations.giveups import letters
from operations.giveups.models import ClientNotice, GiveInLimit, GiveUp, Route
from operations.giveups.routes import client_of
from operations.trades.models import Trade

ARTICLE = "1.4.2.9"
DELIVERERS = (Role.SEND_GIVE_UP, Role.APPROVE_GIVE_UP, Role.ADMINISTER)
Topic = ClientNotice.Topic
Content = Callable[[], tuple[StrOrPromise, letters.Facts]]


def tell_of_execution(actor: Actor, give_up: GiveUp) -> None:
    """By email only: there is one for every give-up, and a PDF each would swamp the worker."""

    def content() -> tuple[StrOrPromise, letters.Facts]:
        text = _("Your give-up order was executed. The trade below is now in your account at the destination member.")
        return text, letters.give_up_facts(give_up)

    if give_up.route == Route.THIRD_TO_THIRD:
        _about(actor, give_up, give_up.origin, Topic.EXECUTED, content, formal=False)


def tell_not_taken(actor: Actor, give_up: GiveUp) -> None:
    def content() -> tuple[StrOrPromise, letters.Facts]:
        text = _("The give-up below was not accepted. The trade remains in your account at the origin member.")
        reason = give_up.refusal or _("Cancelled when trade management closed")
        return text, [*letters.give_up_facts(give_up), (_("Reason"), reason)]

    if give_up.route == Route.THIRD_TO_THIRD:
        _about(actor, give_up, give_up.destination, Topic.NOT_TAKEN, content, formal=bool(give_up.refusal))


def tell_called_off(actor: Actor, give_up: GiveUp) -> None:
    """Members must keep the third party informed of the state of its give-ups. [1.4.2.9 item 11]"""

    def content() -> tuple[StrOrPromise, letters.Facts]:
        text = _("The give-up below was called off before it was accepted, and will not be executed.")
        return text, [*letters.give_up_facts(give_up), (_("State"), give_up.get_state_display())]

    if give_up.route == Route.THIRD_TO_THIRD:
        _about(actor, give_up, give_up.origin, Topic.CALLED_OFF, content, formal=False)


def tell_of_close_out(actor: Actor, give_up: GiveUp, trades: list[Trade]) -> None:
    def content() -> tuple[StrOrPromise, letters.Facts]:
        text = _(
            "The give-up below was not accepted, and your position has been closed. Any balance is settled "
            "between you and the origin member."
        )
        closing = [(_("Closing trade"), f"{trade} · {formatting.amount(trade.price)}") for trade in trades]
        return text, [*letters.give_up_facts(give_up), *closing]

    _about(actor, give_up, give_up.origin, Topic.CLOSED_OUT, content)


def tell_of_settlement(actor: Actor, give_up: GiveUp, settler: Member, statement: str) -> None:
    def content() -> tuple[StrOrPromise, letters.Facts]:
        text = _("You have disowned the give-up below. %(member)s gives notice that it will settle the trade.")
        return text % {"member": settler.name}, [*letters.give_up_facts(give_up), (_("How and when"), statement)]

    _about(actor, give_up, settler, Topic.SETTLEMENT, content)


def tell_of_limit(actor: Actor, limit: GiveInLimit, client: Client) -> None:
    if not limit.client_notices.filter(client=client).exists():
        _tell(actor, client, Topic.LIMIT, lambda: (letters.limit_text(limit), letters.limit_facts(limit)), limit=limit)


def refuse_order(actor: Actor, member: Member, segment: str, account: str, order: str, reason: str) -> ClientNotice:
    """The origin may decline a third party's order to give up, and must say so. No request is ever sent."""
    with writing():
        require_role(actor, member, Role.SEND_GIVE_UP, segment, article=ARTICLE)
        code, _slash, party = account.partition("/")
        client = client_of(find_place(member, segment, code, party, field="account"))
        if client is None:
            raise RuleError("no_third_party", _("That account has no identified third party."), field="account")
        require_reason(reason, _("Give the third party a reason."), article=ARTICLE)

        def content() -> tuple[StrOrPromise, letters.Facts]:
            text = _("Your give-up order below was refused, and will not be sent.")
            return text, [(_("Order received"), order), (_("Reason"), reason)]

        return _tell(actor, client, Topic.ORDER_REFUSED, content, segment_id=segment)


def may_deliver(actor: Actor, notice: ClientNotice) -> bool:
    return any(has_role(actor, notice.member, role, notice.segment_id or "") for role in DELIVERERS)


def record_delivery(actor: Actor, notice: ClientNotice, how: str) -> None:
    with writing():
        if not may_deliver(actor, notice):
            require_role(actor, notice.member, Role.SEND_GIVE_UP, notice.segment_id or "", article=ARTICLE)
        if not how.strip():
            raise RuleError("statement_required", _("Describe it, for the record."), article=ARTICLE, field="how")
        cases.advance(actor, notice, "deliver", note=how)


def _about(actor: Actor, give_up: GiveUp, member: Member, topic: str, content: Content, formal: bool = True) -> None:
    if client := client_of(give_up.source if member == give_up.origin else give_up.target):
        _tell(actor, client, topic, content, formal=formal, give_up=give_up, segment_id=give_up.segment_id)


def _tell(
    actor: Actor, client: Client, topic: str, content: Content, *, formal: bool = True, **about: Any
) -> ClientNotice:
    member = client.member
    state = ClientNotice.State.SENT if client.email else ClientNotice.State.TO_DELIVER
    record = ClientNotice.objects.create(member=member, client=client, topic=topic, state=state, **about)

    def write() -> Letter:
        text, facts = content()
        behalf = _("We write on behalf of %(member)s, to which you may address any question.") % {"member": member.name}
        return Letter(Topic(topic).label, [text], article=ARTICLE, facts=facts, closing=[behalf])

    to = Addressee(client.name, [client.email], member=member.code, language=member.language)
    segment = record.segment_id or ""
    record.notice = queue_notice(f"give_up_client:{record.pk}", to, write, about=record, segment=segment, formal=formal)
    record.save(update_fields=["notice"])
    cases.record_opening(actor, record, _("Notice to the third party issued"))
    return record
