"""What the origin does with a position that was not taken: close it, send it on, or keep it. [1.4.2.9]

The article says "for whatever reason", so a request cancelled at the close counts as a refused one does.
Only the origin sees these decisions.
"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db.models import Q, Sum
from django.utils.translation import gettext_lazy as _

from accounts.access import require_role
from accounts.members.roles import Role
from core import formatting
from core.actors import Actor
from core.audit import log
from core.errors import Conflict, RuleError
from core.transactions import writing
from operations.giveups import clients
from operations.giveups.models import GiveUp
from operations.journal.models import Entry
from operations.trades.finding import find_trade
from operations.trades.models import Side

ARTICLE = "1.4.2.9"
UNDECIDED = Q(state__in=GiveUp.NOT_TAKEN, decision="")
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
        opposite = Side.SELL if give_up.side == Side.BUY else Side.BUY
        trades = [find_trade(venue, trade_date, each, (give_up.origin_id, opposite)) for each in sorted(set(trade_ids))]
        closing = Entry.objects.filter(
            trade__in=trades,
            trade__trade_date__gte=give_up.business_date,
            instrument=give_up.trade.instrument_id,
            side=opposite,
            account=give_up.from_account_id,
            party=give_up.from_party_id,
        ).exclude(kind=Entry.Kind.END)
        closed = closing.aggregate(total=Sum("quantity"))["total"] or Decimal(0)
        if closed < give_up.quantity:
            message = _(
                "Those trades close %(closed)s of %(quantity)s. They must be of the same instrument, on the "
                "opposite side, in account %(account)s, and not older than the request."
            ) % {
                "closed": formatting.number(closed),
                "quantity": formatting.number(give_up.quantity),
                "account": give_up.source,
            }
            raise RuleError("not_closed", message, article=ARTICLE, field="trade_ids")
        _record(actor, give_up, Decision.CLOSED_OUT, "\n".join([*map(str, trades), note]).strip())
        clients.tell_of_close_out(actor, give_up, trades)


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
