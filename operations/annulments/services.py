from django.utils.translation import gettext_lazy as _

from accounts.segments.models import SegmentCode
from accounts.segments.sessions import require_open_session
from core.actors import Actor
from core.audit import log
from core.duties import Duty, require_duty
from core.errors import RuleError
from core.tables.columns import Record
from core.transactions import writing
from operations.annulments.models import Annulment
from operations.annulments.reversal import reverse_trade
from operations.trades.finding import find_trade


def annul_by_key(actor: Actor, record: Record) -> str:
    """The venue's annulment, checked and booked. The same again is ignored."""
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        trade = find_trade(record["venue"], record["trade_date"], record["trade_id"])
        if Annulment.objects.filter(trade=trade).exists():
            return "repeated"
        today = require_open_session(trade.segment_id).business_date
        if trade.segment_id != SegmentCode.FX and trade.trade_date != today:
            raise RuleError("too_late", _("An annulment must be asked for on the trade date."), article="4.2.3.4")
        if not trade.parts.exists():
            raise RuleError("already_settled", _("The trade has already settled."), article="6.3.3.1")
        reverse_trade(actor, trade)
        members = trade.entries.values_list("member__code", flat=True)
        log.record(actor, "trade.annulled", _("Trade annulled"), trade, members=members, segment=trade.segment_id)
        return "applied"
