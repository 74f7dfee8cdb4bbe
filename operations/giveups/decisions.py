"""What the origin does with a position that was not taken: close it, send it on, or keep it. [1.4.2.9]

The article says "for whatever reason", so a request cancelled at the close counts as a refused one does.
Only the origin sees these decisions.
"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Q, QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from accounts.access import require_role
from accounts.members.roles import Role
from core import formatting
from core.actors import Actor
from core.audit import log
from core.errors import Conflict, RuleError
from core.transactions import writing
from operations.giveups import clients
from operations.giveups.models import Closing, GiveUp
from operations.journal.models import Entry
from operations.trades.finding import find_trade
from operations.trades.models import Side, Trade

ARTICLE = "1.4.2.9"
UNDECIDED = Q(state__in=GiveUp.NOT_TAKEN, decision="")
MOST_SUGGESTED = 10
Decision = GiveUp.Decision


def may_decide(give_up: GiveUp, decision: str) -> bool:
    """An origin that kept the position may still close it or send it on."""
    is_open = give_up.decision in ("", Decision.KEPT) and give_up.decision != decision
    return give_up.state in GiveUp.NOT_TAKEN and is_open


def keep(actor: Actor, give_up: GiveUp, note: str = "") -> None:
    with writing():
        require_open(actor, give_up, Decision.KEPT)
        _record(actor, give_up, Decision.KEPT, note)


def close_position(
    actor: Actor, give_up: GiveUp, venue: str, trade_date: date, trade_ids: Sequence[str], note: str = ""
) -> None:
    """The position is closed in the market. This records the trades that did it, and tells the third party."""
    with writing():
        require_open(actor, give_up, Decision.CLOSED_OUT)
        party = (give_up.origin_id, _opposite(give_up))
        trades = [find_trade(venue, trade_date, each, party) for each in sorted(set(trade_ids))]
        closings = _closings(give_up, trades)
        closed = sum((closing.quantity for closing in closings), Decimal(0))
        if closed < give_up.quantity:
            message = _(
                "Those trades close %(closed)s of %(quantity)s. They must be of the same instrument, on the "
                "opposite side, in account %(account)s, and not older than the request. What has already closed "
                "another give-up does not count."
            ) % {
                "closed": formatting.number(closed),
                "quantity": formatting.number(give_up.quantity),
                "account": give_up.source,
            }
            raise RuleError("not_closed", message, article=ARTICLE, field="trade_ids")
        used = [closing.trade for closing in Closing.objects.bulk_create(closings)]
        _record(actor, give_up, Decision.CLOSED_OUT, "\n".join([*map(str, used), note]).strip())
        clients.tell_of_close_out(actor, give_up, used)


def _opposite(give_up: GiveUp) -> str:
    return Side.SELL if give_up.side == Side.BUY else Side.BUY


def possible_closings(give_up: GiveUp) -> list[Closing]:
    """The latest trades that have something left to close it with."""
    trades = Trade.objects.filter(pk__in=_opposite_entries(give_up).values("trade")).select_related("venue")
    found = (
        Closing(trade=trade, quantity=_unused(give_up, trade)) for trade in trades.order_by("-pk")[:MOST_SUGGESTED]
    )
    return [closing for closing in found if closing.quantity > 0]


def _closings(give_up: GiveUp, trades: Sequence[Trade]) -> list[Closing]:
    """What each trade gives in turn, until the quantity is met."""
    closings, lacking = [], give_up.quantity
    for trade in trades:
        if (quantity := min(_unused(give_up, trade), lacking)) > 0:
            closings.append(Closing(give_up=give_up, trade=trade, quantity=quantity))
            lacking -= quantity
    return closings


def _opposite_entries(give_up: GiveUp) -> QuerySet[Entry]:
    return Entry.objects.filter(
        business_date__gte=give_up.business_date,
        trade__trade_date__gte=give_up.business_date,
        instrument=give_up.trade.instrument_id,
        side=_opposite(give_up),
        account=give_up.from_account_id,
        party=give_up.from_party_id,
    ).exclude(kind=Entry.Kind.END)


def _unused(give_up: GiveUp, trade: Trade) -> Decimal:
    """No contract closes two give-ups, not even by being moved to another account in between."""
    earlier = Closing.objects.filter(give_up__origin=give_up.origin_id, give_up__side=give_up.side)
    here = earlier.filter(give_up__from_account=give_up.from_account_id, give_up__from_party=give_up.from_party_id)
    in_account = _total(_opposite_entries(give_up), trade) - _total(here, trade)
    return min(in_account, trade.quantity - _total(earlier, trade))


def _total(rows: QuerySet[Any], trade: Trade) -> Decimal:
    return rows.filter(trade=trade).aggregate(total=Sum("quantity"))["total"] or Decimal(0)


def note_sent_on(actor: Actor, new: GiveUp, replaces: int | None) -> None:
    """Marks the request that `new` replaces: the one named, or else one for the same holding."""
    same = GiveUp.objects.filter(
        trade=new.trade_id, side=new.side, from_account=new.from_account_id, from_party=new.from_party_id
    )
    replaced = same.filter(pk=replaces) if replaces else same.filter(UNDECIDED, quantity__lte=new.quantity)
    if earlier := replaced.order_by("pk").first():
        require_open(actor, earlier, Decision.SENT_ON)
        _record(actor, earlier, Decision.SENT_ON, f"{new.number} → {new.destination.code}\n{new.reason}".strip())


def require_open(actor: Actor, give_up: GiveUp, decision: str) -> None:
    require_role(actor, give_up.origin, Role.SEND_GIVE_UP, give_up.segment_id, article=ARTICLE)
    give_up.refresh_from_db()
    if not may_decide(give_up, decision):
        message = _("%(number)s is not waiting for that decision.") % {"number": give_up.number}
        raise Conflict("wrong_state", message, article=ARTICLE)


def _record(actor: Actor, give_up: GiveUp, decision: GiveUp.Decision, note: str) -> None:
    give_up.decision = decision.value
    give_up.save(update_fields=["decision"])
    members = [give_up.origin.code]
    log.record(
        actor,
        f"giveup.{decision.value}",
        decision.label,
        give_up,
        members=members,
        segment=give_up.segment_id,
        note=note,
    )
