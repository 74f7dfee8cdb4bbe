"""The give-out: the origin asks, and the quantity is reserved until the request ends. [1.4.2.6, 1.4.2.7]"""

from collections import Counter
from collections.abc import Iterable
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from accounts.access import require_role
from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.registry.places import Place, find_place
from core import cases
from core.actors import Actor
from core.loading import LoadResult
from core.tables.columns import Row
from core.transactions import writing
from operations.giveups import clients, consent, decisions, limits, notices, routes, rules
from operations.giveups.commissions import commission_for
from operations.giveups.links import find_link
from operations.giveups.models import GiveUp, GiveUpLink, Route
from operations.giveups.orders import GiveUpOrder
from operations.journal.booking import parts_at, require_free, reserve
from operations.journal.models import Move
from operations.moves.orders import key_of, require_whole_quantity
from operations.moves.submitting import Hold, Outcome, Procedure
from operations.trades.finding import find_trade
from operations.trades.models import Trade

ARTICLE = "1.4.2.6"
# The role, which is also the action's name under four eyes.
SEND = Role.SEND_GIVE_UP.value


class Submission(Outcome[GiveUp]):
    @property
    def sent(self) -> list[GiveUp]:
        return self.made

    @property
    def executed(self) -> list[GiveUp]:
        return [give_up for give_up in self.sent if not give_up.is_pending]

    @property
    def pending(self) -> list[GiveUp]:
        return [give_up for give_up in self.sent if give_up.is_pending]

    def as_load_result(self) -> LoadResult:
        waiting = len(self.pending) + self.held
        return LoadResult(Counter(applied=len(self.executed), repeated=len(self.repeated), pending=waiting))


def submit(actor: Actor, rows: Iterable[Row]) -> Submission:
    """Sends the orders in the order given, all or none."""
    submission = Submission()
    with writing():
        Procedure(GiveUpOrder.of, _earlier, _send_order, _hold).submit(actor, rows, submission)
        notices.ask_for_consent(submission.pending)
    return submission


def _hold(order: GiveUpOrder, give_up: GiveUp) -> Hold:
    return Hold(give_up.segment_id, SEND, order.held(give_up.link_id))


def reference_is_taken(member: Member, reference: str) -> bool:
    return GiveUp.objects.filter(origin=member, reference=reference).exists()


def _earlier(actor: Actor, member: Member, order: GiveUpOrder) -> GiveUp | None:
    """The same order again is harmless, whatever became of it. Its reference with other terms is a conflict."""
    require_role(actor, member, SEND, article=ARTICLE)
    give_ups = GiveUp.objects.select_related("trade__venue", "from_account", "from_party", "destination", "link")
    give_up = give_ups.filter(origin=member, reference=order.reference).first()
    if give_up is None:
        if Move.objects.filter(member=member, reference=order.reference).exists():
            raise order.reused()
        return None
    require_role(actor, member, SEND, give_up.segment_id, article=ARTICLE)
    asked = {
        "side": give_up.side,
        "from_account": give_up.from_account.code,
        "from_party": give_up.from_party.code if give_up.from_party else "",
        "to_member": give_up.destination.code,
        "link_reference": give_up.link.reference,
        "to_account": give_up.named_account,
        "to_party": give_up.named_party,
        "quantity": give_up.quantity,
        "reason": give_up.reason,
    }
    order.require_same(key_of(give_up.trade) | asked)
    return give_up


def _send_order(actor: Actor, member: Member, order: GiveUpOrder) -> GiveUp:
    trade = find_trade(order.venue, order.trade_date, order.trade_id, (member.pk, order.side))
    require_role(actor, member, SEND, trade.segment_id, article=ARTICLE)
    rules.require_segment(trade)
    source = find_place(member, trade.segment_id, order.from_account, order.from_party, field="from_account")
    link = find_link(member, order.link_reference, order.to_member)
    terms = {"reason": order.reason, "named_account": order.to_account, "named_party": order.to_party}
    with writing():
        give_up = send(actor, link, trade, order.side, source, order.quantity, order.reference, **terms)
        decisions.note_sent_on(actor, give_up, int(order.replaces) if order.replaces else None)
        return give_up


def send(
    actor: Actor,
    link: GiveUpLink,
    trade: Trade,
    side: str,
    source: Place,
    quantity: Decimal,
    reference: str,
    *,
    reason: str = "",
    named_account: str = "",
    named_party: str = "",
) -> GiveUp:
    """One request, for a caller that has checked who is acting. The origin's own faults come first, so
    that it learns nothing of the destination from an order that it could not send anyway."""
    with writing():
        session = rules.require_in_time(trade)
        rules.require_link(link)
        routes.require_source(source)
        require_whole_quantity(quantity)
        require_free(trade, side, source, quantity, article=ARTICLE)
        target = routes.find_target(source, link.destination, trade.instrument, named_account, named_party)
        give_up = GiveUp(
            segment_id=trade.segment_id,
            business_date=session.business_date,
            link=link,
            trade=trade,
            side=side,
            quantity=quantity,
            price=consent.mean_price(_portions(trade, side, source, quantity)),
            commission=commission_for(trade, side, link.origin_id, quantity),
            has_fee=rules.bears_fee(trade, session.business_date),
            origin=link.origin,
            reference=reference,
            from_account=source.account,
            from_party=source.party,
            named_account=named_account,
            named_party=named_party,
            reason=reason,
            destination=link.destination,
            **consent.arrival(source, target),
        )
        rules.require_takers(link.destination, give_up.clearer, trade.segment_id, reader=link.origin)
        limits.require_within(give_up, in_force := limits.limits_on(give_up))
        give_up.save()
        cases.record_opening(actor, give_up, _("Give-up requested"))
        if give_up.route == Route.THIRD_TO_THIRD and (client := routes.client_of(target)):
            for limit in in_force:
                clients.tell_of_limit(actor, limit, client)
        consent.give_automatic_consents(actor, give_up, session)
        if give_up.is_pending:
            reserve(trade, side, source, quantity, article=ARTICLE)
        return give_up


def _portions(trade: Trade, side: str, source: Place, quantity: Decimal) -> Iterable[tuple[Decimal, Decimal]]:
    for part in parts_at(trade, side, source):
        taken = min(part.free, quantity)
        quantity -= taken
        yield taken, part.price
