"""A trade that arrives with a shared reference is given up as it arrives. [1.4.2.7]"""

from collections import defaultdict
from collections.abc import Callable
from functools import cache

from django.utils import translation
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from core import formatting
from core.actors import SYSTEM, Actor
from core.audit import log
from core.errors import RuleError
from operations.giveups import notices, rules
from operations.giveups.links import find_link, is_within
from operations.giveups.models import GiveUp, GiveUpLink, UnsentGiveUp
from operations.giveups.sending import send
from operations.journal.models import Entry
from operations.trades.models import Batch, Side, Trade

_FIRMS = {Side.BUY.value: "buyer", Side.SELL.value: "seller"}


def give_up_on_arrival(_actor: Actor, batch: Batch) -> None:
    """A batch with no reference in it costs one query. A give-up that fails never touches its trade."""
    marked = batch.trades().exclude(extra_json="").filter(extra_json__contains='_give_up"')
    sent, unsent, link_for = [], defaultdict(list), cache(find_link)
    for trade in marked.select_related("venue", "instrument", "segment", "buyer", "seller").order_by("pk"):
        for side, firm in _FIRMS.items():
            if not (reference := trade.extra.get(f"{firm}_give_up")):
                continue
            member = getattr(trade, firm)
            with translation.override(member.language):
                try:
                    sent.append(_send(member, trade, side, reference, link_for))
                except RuleError as error:
                    failure = UnsentGiveUp(member=member, segment=trade.segment, trade=trade, side=side)
                    failure.code, failure.cause = error.code, str(error)
                    unsent[member, trade.segment_id].append(failure)
    notices.ask_for_consent([give_up for give_up in sent if give_up.is_pending])
    for (member, segment), failures in unsent.items():
        UnsentGiveUp.objects.bulk_create(failures)
        summary, detail = _("Give-ups that could not be sent automatically"), {"count": len(failures)}
        log.record(SYSTEM, "giveup.unsent", summary, batch, members=[member.code], segment=segment, detail=detail)
        notices.not_sent(batch, member, segment, failures)


def _send(
    member: Member, trade: Trade, side: str, reference: str, link_for: Callable[[Member, str], GiveUpLink]
) -> GiveUp:
    rules.require_segment(trade)
    link = link_for(member, reference)
    if not link.auto_send:
        raise RuleError("sending_is_manual", _("Automatic sending is off for this reference."), article="1.4.2.6")
    if link.auto_send_limit and not is_within(trade.quantity, link.auto_send_limit):
        message = _("The quantity is above your limit for automatic sending, which is %(most)s.")
        raise RuleError("over_sending_limit", message % {"most": formatting.number(link.auto_send_limit)})
    entries = trade.entries.select_related("account__member", "account__holder__third_party", "party__client")
    source = entries.get(kind=Entry.Kind.ACCEPTANCE, side=side).place
    # In lower case, which no reference of a member's own can be.
    return send(SYSTEM, link, trade, side, source, trade.quantity, f"auto:{trade.pk}:{side}")
