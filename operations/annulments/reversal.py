"""Writing X. The caller has authorised and checked, and audits."""

from collections import defaultdict
from decimal import Decimal

from accounts.registry.places import Place
from accounts.segments.models import SegmentCode
from accounts.segments.sessions import require_open_session
from core.actors import Actor
from core.transactions import writing
from operations.annulments.models import Annulment
from operations.equities.early import lapse_requests
from operations.equities.legs import cancel_legs
from operations.fxlimits.services import set_in_netting
from operations.journal.booking import book, cancel_claims
from operations.journal.models import Entry
from operations.trades.models import Trade


def reverse_trade(actor: Actor, trade: Trade, reason: str = "") -> Annulment:
    """Takes each part out of whichever account holds it, in the open session. [4.2.3.2, 4.2.3.4, 6.3.3.1]"""
    with writing(pause_intake=True):
        session = require_open_session(trade.segment_id)
        if trade.segment_id == SegmentCode.FX:
            set_in_netting(trade, False)
        cancel_claims(actor, trade.parts.all())
        held: dict[tuple[str, Place], Decimal] = defaultdict(Decimal)
        for part in trade.parts.select_related("account", "party").order_by("side", "pk"):
            held[part.side, part.place] += part.quantity
        kind = Entry.Kind.ANNULMENT
        for (side, place), quantity in held.items():
            book(actor, session, kind, trade, side, place, None, quantity, reason=reason)
        cancel_legs(trade)
        lapse_requests(trade=trade)
        return Annulment.objects.create(trade=trade, business_date=session.business_date)
