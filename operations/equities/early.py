"""Early settlement of a cash trade: a member asks and staff decide. [4.2.3.4, 6.4.1.5]

Assumed: any member that holds a part may ask, with the transfer role, and the whole trade settles early.
"""

from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.access import require_role
from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.segments.models import Segment, Session
from accounts.segments.sessions import require_open_session
from core import cases, formatting
from core.actors import SYSTEM, Actor
from core.audit import log
from core.calendar.days import Calendar
from core.duties import Duty, require_duty
from core.errors import Conflict, RuleError, require_reason
from core.transactions import writing
from operations.equities import notices
from operations.equities.instructions import instruct
from operations.equities.models import EarlySettlement, Instruction, Leg, LegKind
from operations.trades.finding import find_trade, unknown_trade
from operations.trades.models import Trade

ARTICLE = "4.2.3.4"
ROLE = Role.TRANSFER
State = EarlySettlement.State


def request_by_key(
    actor: Actor, member: Member, venue: str, trade_date: date, trade_id: str, settle_on: date, reason: str = ""
) -> EarlySettlement:
    """A trade that the member never held is as unknown as any other."""
    try:
        trade = find_trade(venue, trade_date, trade_id, (member.pk, "buy"))
    except RuleError as error:
        if error.code != "unknown_trade":
            raise
        trade = find_trade(venue, trade_date, trade_id, (member.pk, "sell"))
    return request_early_settlement(actor, member, trade, settle_on, reason)


def request_early_settlement(
    actor: Actor, member: Member, trade: Trade, settle_on: date, reason: str = ""
) -> EarlySettlement:
    with writing():
        if not trade.entries.filter(member=member).exists():
            raise unknown_trade(trade.venue.code, trade.reference)
        require_role(actor, member, ROLE, trade.segment_id, article=ARTICLE)
        if twin := trade.early_settlements.filter(member=member, state=State.FILED).first():
            if twin.settle_on == settle_on:
                return twin
            message = _("Request %(number)s already asks for another date. Withdraw it first.")
            raise Conflict("already_requested", message % {"number": twin.number}, field="settle_on")
        _check(member, trade, settle_on)
        request = EarlySettlement.objects.create(
            member=member, segment_id=trade.segment_id, trade=trade, settle_on=settle_on, reason=reason
        )
        cases.record_opening(actor, request, _("Request filed"), note=reason)
        return request


def withdraw(actor: Actor, request: EarlySettlement) -> None:
    with writing():
        require_role(actor, request.member, ROLE, request.segment_id, article=ARTICLE)
        cases.advance(actor, request, "withdraw")


def approve(actor: Actor, request: EarlySettlement) -> None:
    """From here on the trade is due on the earlier date, and cannot be annulled. [4.2.3.4]"""
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        cases.require_step(request, "approve")
        trade = request.trade
        leg = Leg.objects.filter(pk=_check(request.member, trade, request.settle_on).pk)
        leg.update(due_date=request.settle_on)
        instruct(Instruction.Kind.SETTLE_EARLY, leg)
        cases.advance(actor, request, "approve")
        lapse_requests(trade=trade, settle_on__gte=request.settle_on)
        holders = notices.holders_of(trade)
        log.record(
            actor,
            "trade.brought_forward",
            _("Early settlement approved"),
            trade,
            members=[member.code for member in holders],
            segment=trade.segment_id,
            detail={"settle_on": request.settle_on},
        )
        notices.brought_forward(request, holders)


def refuse(actor: Actor, request: EarlySettlement, reason: str) -> None:
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        require_reason(reason)
        cases.advance(actor, request, "refuse", note=reason, remark=reason)
        notices.not_granted(request)


def is_approved(trade: Trade) -> bool:
    return trade.early_settlements.filter(state=State.APPROVED).exists()


def lapse_requests(**which: Any) -> None:
    """Ends the undecided requests that have lost their object."""
    for request in EarlySettlement.objects.filter(state=State.FILED, **which):
        cases.advance(SYSTEM, request, "lapse")
        notices.not_granted(request)


def lapse_at_close(_actor: Actor, session: Session) -> None:
    lapse_requests(segment=session.segment_id, settle_on__lte=session.business_date)


def _check(member: Member, trade: Trade, settle_on: date) -> Leg:
    if not Segment.objects.get(pk=trade.segment_id).has_early_settlement:
        message = _("%(segment)s has no early settlement.") % {"segment": trade.segment}
        raise RuleError("not_in_segment", message, article="6.4.1.5" if trade.segment_id == "fx" else "")
    leg = Leg.objects.filter(trade=trade, kind=LegKind.SINGLE).first()
    if leg is None:
        raise RuleError("not_a_cash_trade", _("Only a cash trade can settle early."), article=ARTICLE)
    if leg.state != Leg.State.PENDING:
        message = _("The delivery is now “%(state)s”, so its date cannot change.")
        raise Conflict("not_pending", message % {"state": leg.get_state_display()}, article=ARTICLE)
    if not trade.parts.filter(member=member).exists():
        raise RuleError("not_a_holder", _("The member no longer holds any part of this trade."), article=ARTICLE)
    if member.status == Member.Status.EXCLUDED:
        raise RuleError("member_excluded", _("An excluded member cannot ask for early settlement."), article=ARTICLE)
    today, due = require_open_session(trade.segment_id).business_date, leg.due_date or date.min
    if not today <= settle_on < due or not Calendar().is_business_day(settle_on):
        message = _("Choose a business day from %(today)s, and before the trade falls due on %(due)s.")
        dates = {"today": formatting.day(today), "due": formatting.day(due)}
        raise RuleError("bad_settlement_date", message % dates, article=ARTICLE, field="settle_on")
    return leg
