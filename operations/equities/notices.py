from functools import partial

from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.members.addressees import to_member
from accounts.members.models import Member
from accounts.members.roles import Role
from core import formatting
from core.outbox.letters import Letter
from core.outbox.queue import queue_notice
from operations.equities.models import EarlySettlement, Loan
from operations.trades.models import Trade

_READERS = [Role.ADMINISTER, Role.TRANSFER]


def holders_of(trade: Trade) -> list[Member]:
    """The members that hold a part of it now, and those that clear for them."""
    parts = trade.parts.all()
    holding = Q(pk__in=parts.values("member")) | Q(pk__in=parts.values("account__clearing_member"))
    return list(Member.objects.filter(holding).order_by("code"))


def trade_facts(terms: Trade | Loan, *, brought_forward: bool = False) -> list[tuple[str, str]]:
    """What both sides may know of a trade."""
    facts = [
        (_("Venue"), terms.venue.code),
        (_("Trade"), terms.reference),
        (_("Trade date"), formatting.day(terms.trade_date)),
        (_("Instrument"), terms.instrument.code),
        (_("Quantity"), formatting.number(terms.quantity)),
        (_("Price"), formatting.amount(terms.price)),
    ]
    if terms.settlement_date:
        label = _("Original settlement date") if brought_forward else _("Settlement date")
        facts.append((label, formatting.day(terms.settlement_date)))
    return facts


def brought_forward(request: EarlySettlement, holders: list[Member]) -> None:
    """Every holder must deliver or pay sooner. Only the one that asked is pointed to the request."""
    trade = request.trade

    def write(member: Member) -> Letter:
        text = _("The chamber has approved the early settlement of the trade below. It will settle on %(date)s.")
        page = ("early-settlements-detail", request.pk) if member == request.member else ("trades-detail", trade.pk)
        return Letter(
            _("Early settlement of trade %(trade)s") % {"trade": trade.reference},
            [text % {"date": formatting.long_day(request.settle_on)}],
            article="4.2.3.4",
            facts=trade_facts(trade, brought_forward=True),
            link=reverse(page[0], args=[page[1]]),
        )

    for member in holders:
        queue_notice(
            f"early_settlement:{request.pk}:{member.code}",
            to_member(member, _READERS, trade.segment_id),
            partial(write, member),
            about=request if member == request.member else trade,
            segment=trade.segment_id,
        )


def not_granted(request: EarlySettlement) -> None:
    def write() -> Letter:
        lapsed = _("The date has passed, or the trade has settled, been annulled or been brought forward already.")
        return Letter(
            _("Request %(number)s was not granted") % {"number": request.number},
            [_("Your request for the early settlement of the trade below was not granted.")],
            facts=[*trade_facts(request.trade), (_("Reason"), request.remark or lapsed)],
            link=reverse("early-settlements-detail", args=[request.pk]),
        )

    to, segment = to_member(request.member, _READERS, request.segment_id), request.segment_id
    queue_notice(f"early_settlement_ended:{request.pk}", to, write, about=request, segment=segment, formal=False)
