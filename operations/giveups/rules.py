"""What must hold when a give-up is sent, and again at each consent. [1.4.2.6, 1.4.2.7, 1.4.2.9]

Any of the three members may read these errors, so none names an account or a client.
"""

from datetime import date

from django.utils.translation import gettext as _

from accounts.members.models import Member
from accounts.segments.models import Session, WindowName
from accounts.segments.sessions import require_window
from core import formatting
from core.calendar.days import Calendar
from core.errors import RuleError
from operations.giveups.links import is_enabled
from operations.giveups.models import GiveUpLink
from operations.giveups.parameters import LONGEST_AGE
from operations.giveups.suspensions import suspensions_of
from operations.trades.models import Trade


def require_segment(trade: Trade) -> None:
    if not trade.segment.has_give_up:
        message = _("This kind of move does not exist in %(segment)s.") % {"segment": trade.segment}
        article = "6.4.1.5" if trade.segment.has_own_account_only else "1.4.2.6"
        raise RuleError("not_in_segment", message, article=article)


def require_in_time(trade: Trade) -> Session:
    session = require_window(trade.segment_id, WindowName.MANAGEMENT, article="1.4.2.7")
    day, instrument, longest = session.business_date, trade.instrument, LONGEST_AGE.get()
    last_day = min(filter(None, (instrument.last_trading_date, instrument.expiry_date)), default=day)
    if day > last_day:
        message = _("%(instrument)s could be given up until %(date)s, its last trading day.")
        details = {"instrument": instrument, "date": formatting.day(last_day)}
        raise RuleError("past_last_trading_day", message % details, article="1.4.2.9", field="trade_id")
    if (day - trade.trade_date).days > longest:
        message = _("A trade can be given up only within %(days)s days of its date.") % {"days": longest}
        raise RuleError("too_old", message, article="1.4.2.9", field="trade_date")
    return session


def require_link(link: GiveUpLink) -> None:
    if link.state != GiveUpLink.State.ACTIVE:
        message = _("The link between the two members has ended. Their administrators must agree a new reference.")
        raise RuleError("link_ended", message, article="1.4.2.6")
    if link.origin.status == Member.Status.EXCLUDED:
        raise RuleError("member_excluded", _("An excluded member cannot move trades."), article="1.4.2.6")
    for member in (link.origin, link.destination):
        if not is_enabled(member):
            message = _("The administrator of %(member)s has not enabled give-ups.") % {"member": member.code}
            raise RuleError("not_enabled", message, article="1.4.2.6")


def require_takers(destination: Member, clearer: Member | None, segment: str, *, reader: Member) -> None:
    """Assumed: what bars a member also bars the give-ins that it would clear. Only that member is told why."""
    for taker in filter(None, (destination, clearer)):
        is_suspended = suspensions_of(taker, [segment]).exists()
        if is_suspended and taker == reader:
            message = _("The chamber has suspended your give-ins, because you exceed your risk limits.")
            raise RuleError("give_ins_suspended", message, article="1.4.2.7")
        if is_suspended or not taker.is_active:
            message = _("%(member)s cannot take this give-up now.") % {"member": destination.code}
            raise RuleError("destination_unavailable", message, article="1.4.2.6", field="to_member")


def bears_fee(trade: Trade, day: date) -> bool:
    """A trade older than the business day before the session. [1.4.2.6]"""
    return trade.trade_date < day and trade.trade_date < Calendar().add(day, -1)
