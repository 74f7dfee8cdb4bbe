"""The give-in: the destination accepts and, if it is non-clearing, so does its clearing member. Only then,
and at once, are both G entries written. [1.4.2.6, 1.4.2.7, 1.4.2.8]"""

from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.access import require_role
from accounts.approvals import services as four_eyes
from accounts.approvals.models import Approval
from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.registry.places import Place
from accounts.segments.models import Session
from core import cases, clock
from core.actors import SYSTEM, Actor
from core.errors import Conflict, NotAllowed
from core.money import PRICE_PLACES
from core.transactions import writing
from operations.charges.models import Concept
from operations.charges.services import record_charge
from operations.giveups import clients, limits, notices, routes, rules
from operations.giveups.commissions import commission_for
from operations.giveups.links import is_within
from operations.giveups.models import ClearingConsent, GiveUp
from operations.journal.booking import book, release
from operations.journal.models import Entry

ARTICLE = "1.4.2.7"
# The role, which is also the action's name under four eyes.
APPROVE = Role.APPROVE_GIVE_UP.value
_RELATED = ("trade", "from_account", "from_party", "to_account", "to_party")


def accept(actor: Actor, give_up: GiveUp, to_account: str = "") -> Approval | None:
    """As the destination, which may choose another of the holder's accounts, as `ACCOUNT` or `ACCOUNT/PARTY`.

    If another member clears that one, it is that member's consent that is needed.
    """
    with writing():
        require_role(actor, give_up.destination, APPROVE, give_up.segment_id, article=ARTICLE)
        cases.require_step(give_up, "accept")
        if give_up.accepted_at:
            raise _already_given()
        place = to_account or str(give_up.target)
        session, changes = _check_again(give_up, place, give_up.destination)
        payload = {"give_up": give_up.pk, "step": "accept", "to_account": place}
        if held := four_eyes.hold(actor, APPROVE, payload, give_up.destination, give_up.segment_id):
            return held
        moved = Place(changes["to_account"], changes["to_party"]) != give_up.target
        if moved:
            # A clearing member consents to an account, so its consent does not carry over to another.
            changes["consented_at"] = None
        cases.advance(actor, give_up, "accept", accepted_at=clock.now(), **changes)
        _consent_for_clearer(give_up)
        _execute_if_agreed(actor, give_up, session)
        if moved:
            notices.ask_for_consent([give_up], occasion="moved")
        return None


def consent(actor: Actor, give_up: GiveUp, to_account: str = "") -> Approval | None:
    """As the destination's clearing member, before or after the destination. `to_account` is the account
    that the person saw, when time has passed since."""
    with writing():
        give_up.refresh_from_db()
        if (clearer := give_up.clearer) is None:
            raise NotAllowed("no_clearer", _("The destination clears for itself."), article=ARTICLE)
        require_role(actor, clearer, APPROVE, give_up.segment_id, article=ARTICLE)
        cases.require_step(give_up, "consent")
        if give_up.consented_at:
            raise _already_given()
        place = str(give_up.target)
        if to_account not in ("", place):
            raise Conflict("account_changed", _("The destination has chosen another account. Look at it again."))
        session, changes = _check_again(give_up, place, clearer)
        if changes["clearer"] != clearer:
            message = _("You no longer clear that account. Refuse the request, so that it can be sent again.")
            raise Conflict("clearer_changed", message, article=ARTICLE)
        payload = {"give_up": give_up.pk, "step": "consent", "to_account": place}
        if held := four_eyes.hold(actor, APPROVE, payload, clearer, give_up.segment_id):
            return held
        cases.advance(actor, give_up, "consent", consented_at=clock.now())
        _execute_if_agreed(actor, give_up, session)
        return None


def give_automatic_consents(actor: Actor, give_up: GiveUp, session: Session) -> None:
    """For a request that has just passed every check, and has reserved nothing yet.

    Above a limit, it waits for a person.
    """
    link = give_up.link
    if link.auto_accept and is_within(give_up.quantity, link.auto_accept_limit):
        _advance(SYSTEM, give_up, "accept", accepted_at=clock.now())
    _consent_for_clearer(give_up)
    if not give_up.awaited:
        _execute(actor, give_up, session)


def _advance(actor: Actor, give_up: GiveUp, step: str, **changes: Any) -> None:
    """For a step that leaves the trade and the accounts as they are, so that they need not be read again."""
    related = {name: getattr(give_up, name) for name in _RELATED}
    cases.advance(actor, give_up, step, **changes)
    for name, record in related.items():
        setattr(give_up, name, record)


def _consent_for_clearer(give_up: GiveUp) -> None:
    if give_up.clearer_id is None or give_up.consented_at:
        return
    standing = ClearingConsent.objects.filter(clearing_member=give_up.clearer_id, member=give_up.destination_id)
    if any(is_within(give_up.quantity, each.auto_accept_limit) for each in standing.filter(auto_accept=True)):
        _advance(SYSTEM, give_up, "consent", consented_at=clock.now())


def arrival(source: Place, target: Place) -> dict[str, Any]:
    """The fields of a request that follow from where the trade is to arrive."""
    account = target.account
    return {
        "route": routes.route_between(source, target),
        "to_account": account,
        "to_party": target.party,
        "clearer": None if account.clearing_member_id == account.member_id else account.clearing_member,
    }


def _check_again(give_up: GiveUp, place: str, reader: Member) -> tuple[Session, dict[str, Any]]:
    trade, source = give_up.trade, give_up.source
    rules.require_segment(trade)
    session = rules.require_in_time(trade)
    rules.require_link(give_up.link)
    routes.require_source(source)
    account, _slash, party = place.partition("/")
    changes = arrival(source, routes.find_target(source, give_up.destination, trade.instrument, account, party))
    rules.require_takers(give_up.destination, changes["clearer"], give_up.segment_id, reader=reader)
    limits.require_within(give_up, limits.limits_on(give_up))
    if changes["clearer"] != give_up.clearer:
        changes["consented_at"] = None
    return session, changes


def _execute_if_agreed(actor: Actor, give_up: GiveUp, session: Session) -> None:
    if not give_up.awaited:
        release(give_up.trade, give_up.side, give_up.source, give_up.quantity)
        _execute(actor, give_up, session)


def _execute(actor: Actor, give_up: GiveUp, session: Session) -> None:
    trade, side, source, quantity = give_up.trade, give_up.side, give_up.source, give_up.quantity
    commission = commission_for(trade, side, give_up.origin_id, quantity)
    move = book(
        *(actor, session, Entry.Kind.GIVE_UP, trade, side, source, give_up.target, quantity),
        reference=give_up.reference,
        reason=give_up.reason,
    )
    price = mean_price(trade.entries.filter(move=move, quantity__gt=0).values_list("quantity", "price"))
    _advance(actor, give_up, "execute", move=move, commission=commission, price=price)
    if give_up.has_fee:
        record_charge(actor, Concept.LATE_GIVE_UP, give_up.destination, session, give_up, quantity)
    clients.tell_of_execution(actor, give_up)


def mean_price(portions: Iterable[tuple[Decimal, Decimal]]) -> Decimal:
    """Of (quantity, price) pairs. It is only shown: the journal keeps each portion's own price."""
    pairs = list(portions)
    mean = sum(quantity * price for quantity, price in pairs) / sum(
        (quantity for quantity, _price in pairs), Decimal(0)
    )
    return mean.quantize(Decimal(1).scaleb(-PRICE_PLACES), ROUND_HALF_UP)


def _already_given() -> Conflict:
    return Conflict("already_accepted", _("Your member has already accepted this give-up."))
