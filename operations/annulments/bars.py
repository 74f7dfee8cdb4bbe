"""What keeps a trade from being annulled."""

from accounts.segments.models import SegmentCode
from accounts.segments.sessions import require_open_session
from core.errors import Conflict
from operations.annulments.models import Bar, article_for
from operations.equities import early
from operations.equities.legs import first_leg
from operations.equities.models import Leg, Loan
from operations.fxlimits.models import Cutoff
from operations.instruments.models import InstrumentKind
from operations.trades.models import Trade


def bar_to(subject: Trade | Loan) -> Bar | None:
    """A loan that is still waiting can always be annulled. [4.2.3.3]"""
    if isinstance(subject, Loan):
        return None
    if subject.instrument.kind == InstrumentKind.LOAN:
        return Bar.LOAN_ACCEPTED
    today = require_open_session(subject.segment_id).business_date
    if subject.segment_id == SegmentCode.FX:
        # Assumed: on any day, until its obligations are published. [6.3.3.1]
        settles = subject.settlement_date or today
        return Bar.PUBLISHED if settles < today or Cutoff.objects.filter(date=settles).exists() else None
    # [4.2.3.2, 4.2.3.4]
    if subject.trade_date != today:
        return Bar.TOO_LATE
    if early.is_approved(subject):
        return Bar.EARLY_SETTLEMENT
    leg = first_leg(subject)
    if leg and leg.state == Leg.State.SETTLED:
        return Bar.ALREADY_SETTLED
    # Assumed. X would leave one holder paying the other the difference, on a trade that no longer exists.
    return Bar.REPRICED if subject.entries.exclude(price=subject.price).exists() else None


def require_no_bar(subject: Trade | Loan) -> None:
    if bar := bar_to(subject):
        raise Conflict(bar.value, bar.label, article=article_for(subject.instrument), field="trade_id")
