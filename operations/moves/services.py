"""Allocation (D) [1.4.2.2] and transfer (T) [1.4.2.3]."""

from collections import Counter
from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from accounts.access import require_role
from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.registry.models import AccountType
from accounts.registry.places import Place, find_place
from accounts.segments.models import SegmentCode, WindowName
from accounts.segments.sessions import require_window
from core.actors import Actor, ActorKind
from core.audit import log
from core.errors import NotAllowed, RuleError, require_reason
from core.features import collect
from core.loading import LoadResult
from core.tables.columns import Row
from operations.instruments.models import InstrumentKind
from operations.journal.booking import book, require_free
from operations.journal.models import Entry, Move
from operations.moves.orders import Order, key_of, require_whole_quantity
from operations.moves.routes import needs_explanation, require_fit
from operations.moves.submitting import Hold, Outcome, Procedure
from operations.trades.finding import find_trade
from operations.trades.models import Trade

ALLOCATION, TRANSFER = Entry.Kind.ALLOCATION, Entry.Kind.TRANSFER
_ARTICLES = {ALLOCATION: "1.4.2.2", TRANSFER: "1.4.2.3"}
# The role that each takes, which is also its name under four eyes.
_ROLES: dict[str, str] = {ALLOCATION: Role.ALLOCATE.value, TRANSFER: Role.TRANSFER.value}


class Submission(Outcome[Move]):
    @property
    def booked(self) -> list[Move]:
        return self.made

    def as_load_result(self) -> LoadResult:
        return LoadResult(Counter(applied=len(self.booked), repeated=len(self.repeated), pending=self.held))


def submit(actor: Actor, rows: Iterable[Row]) -> Submission:
    """Books the orders in the order given, all or none."""
    submission = Submission()
    Procedure(Order.of, _earlier, _book, _hold).submit(actor, rows, submission)
    return submission


def _hold(order: Order, move: Move) -> Hold:
    return Hold(move.segment_id, _ROLES[move.kind], order.as_record())


def _earlier(actor: Actor, member: Member, order: Order) -> Move | None:
    """The same order again is harmless on any day. Its reference with other terms is a conflict."""
    moves = Move.objects.filter(member=member, reference=order.reference)
    move = moves.select_related("trade__venue", "from_account", "to_account").first()
    if move is None:
        if any(is_taken(member, order.reference) for is_taken in collect("routine", "REFERENCES_TAKEN")):
            raise order.reused()
        return None
    _authorise(actor, member, move.kind if move.kind in _ROLES else TRANSFER, move.trade)
    from_daily = move.from_account.type == AccountType.DAILY
    booked = {
        "side": move.side,
        "from_account": "" if from_daily and not order.from_account else move.from_account.code,
        "from_party": move.from_party.code if move.from_party else "",
        "to_account": move.to_account.code if move.to_account and move.kind in _ROLES else None,
        "to_party": move.to_party.code if move.to_party else "",
        "quantity": move.quantity,
        "reason": move.reason,
    }
    order.require_same(key_of(move.trade) | booked)
    return move


def _authorise(actor: Actor, member: Member, kind: str, trade: Trade) -> None:
    if actor.kind != ActorKind.VENUE:
        require_role(actor, member, _ROLES[kind], trade.segment_id, article=_ARTICLES[Entry.Kind(kind)])
    elif kind != ALLOCATION or trade.venue.code != actor.venue_code:
        raise NotAllowed("other_venue", _("A venue can only complement its own trades."), article="1.4.2.2")


def _book(actor: Actor, member: Member, order: Order) -> Move:
    trade = find_trade(order.venue, order.trade_date, order.trade_id, (member.pk, order.side))
    origin = _origin(member, trade, order)
    kind = ALLOCATION if origin.account.type == AccountType.DAILY else TRANSFER
    article, segment = _ARTICLES[kind], trade.segment
    _authorise(actor, member, kind, trade)
    if not (segment.has_allocation if kind == ALLOCATION else segment.has_transfer):
        raise _not_in_segment(trade, article)
    if member.status == Member.Status.EXCLUDED:
        raise RuleError("member_excluded", _("An excluded member cannot move trades."), article=article)
    session = require_window(segment.code, _window(actor, trade), article=article)
    if origin.account.type == AccountType.RESIDUAL and not segment.residual_may_be_transferred:
        message = _("In this segment, trades cannot be transferred out of the residual account.")
        raise RuleError("residual_closed", message, article=article, field="from_account")
    destination = find_place(member, segment.code, order.to_account, order.to_party, field="to_account")
    require_fit(destination, trade.instrument, article=article)
    explain = needs_explanation(origin, destination, article=article)
    if explain:
        message = _(
            "Moving from %(origin)s to %(destination)s is only for mending an operational error. Give the reason."
        )
        details = {"origin": origin, "destination": destination}
        require_reason(order.reason, message % details, article=article)
    require_whole_quantity(order.quantity)
    require_free(trade, order.side, origin, order.quantity, article=article)
    move = book(
        *(actor, session, kind, trade, order.side, origin, destination, order.quantity),
        reference=order.reference,
        reason=order.reason,
        needs_explanation=explain,
    )
    action, summary = ("allocated", _("Allocated")) if kind == ALLOCATION else ("transferred", _("Transferred"))
    detail = order.as_record() | {"from_account": origin.account.code}
    log.record(
        actor,
        f"move.{action}",
        summary,
        move,
        members=[member.code],
        segment=segment.code,
        note=order.reason,
        detail=detail,
    )
    return move


def _origin(member: Member, trade: Trade, order: Order) -> Place:
    if trade.segment.has_own_account_only:
        raise _not_in_segment(trade, "6.4.1.2, 6.4.1.3")
    if order.from_account:
        return find_place(member, trade.segment_id, order.from_account, order.from_party, field="from_account")
    return Place(member.accounts.get(segment=trade.segment_id, type=AccountType.DAILY))


def _window(actor: Actor, trade: Trade) -> str:
    is_cash_equity = trade.segment_id == SegmentCode.EQUITIES and trade.instrument.kind == InstrumentKind.CASH
    return WindowName.COMPLEMENTATION if actor.kind == ActorKind.VENUE and is_cash_equity else WindowName.MANAGEMENT


def _not_in_segment(trade: Trade, article: str) -> RuleError:
    message = _("This kind of move does not exist in %(segment)s.") % {"segment": trade.segment}
    return RuleError("not_in_segment", message, article=article)
