"""Finding a trade by the key that files and the API use."""

from datetime import date

from django.utils.translation import gettext as _

from core.errors import RuleError
from operations.trades.models import Trade, bare


def zeros_lost(sent: str, accepted: str) -> RuleError:
    message = _(
        "Trade “%(sent)s” differs from the accepted “%(accepted)s” only in its leading zeros. "
        "Excel drops them: format the column as text and type the id in full."
    )
    return RuleError("zeros_lost", message % {"sent": sent, "accepted": accepted}, field="trade_id")


def unknown_trade(venue: str, reference: str) -> RuleError:
    message = _("Trade %(venue)s %(reference)s was not found. Check the venue, the date and any side given.")
    return RuleError("unknown_trade", message % {"venue": venue, "reference": reference}, field="trade_id")


def find_trade(venue: str, trade_date: date, reference: str, holder: tuple[int, str] | None = None) -> Trade:
    """With `holder` (member id, side), a trade that this member never held is as unknown as any other."""
    trades = Trade.objects.filter(venue__code=venue, trade_date=trade_date, bare_reference=bare(reference))
    trade = trades.select_related("venue", "instrument", "segment").first()
    if trade is None or (holder and not trade.entries.filter(member=holder[0], side=holder[1]).exists()):
        raise unknown_trade(venue, reference)
    if trade.reference != reference:
        raise zeros_lost(reference, trade.reference)
    return trade
