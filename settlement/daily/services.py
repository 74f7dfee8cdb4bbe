"""Settling a session as it closes. [1.4.1.10]"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.registry.models import Account
from accounts.segments.models import Session
from core import bulk
from core.actors import Actor
from core.audit import log
from core.errors import RuleError
from settlement.daily.figures import Day
from settlement.daily.models import AccountSettlement, DailyStatement

ARTICLE = "1.4.1.10"
_MOST_CENTAVOS = 2**63 - 1


class Amount(NamedTuple):
    account_id: int
    member_id: int
    clearing_member_id: int
    centavos: int


def account_amounts(session: Session) -> list[Amount]:
    if not (amounts := Day(session).amounts()):
        return []
    # Only members' accounts: what passes through the chamber's close-out account leaves at the same price.
    accounts = Account.objects.filter(segment=session.segment_id, member__in=Member.objects.all()).order_by("pk")
    keys = accounts.values_list("pk", "member", "clearing_member")
    return [Amount(pk, member, clearer, amounts[pk]) for pk, member, clearer in bulk.rows_of(keys) if pk in amounts]


def roll_up(amounts: Iterable[Amount]) -> list[tuple[int, int, int]]:
    """(member, its total, the part of that which is of members that it clears)"""
    totals: dict[int, int] = defaultdict(int)
    for_others: dict[int, int] = defaultdict(int)
    for _account, member, clearer, centavos in amounts:
        totals[member] += centavos
        if clearer != member:
            totals[clearer] += centavos
            for_others[clearer] += centavos
    return [(member, totals[member], for_others[member]) for member in sorted(totals)]


def settle(actor: Actor, session: Session) -> None:
    """A step of the close, which has checked who is acting and that every price is there."""
    if not (amounts := account_amounts(session)):
        return
    if sum(abs(amount.centavos) for amount in amounts) > _MOST_CENTAVOS:
        account = Account.objects.get(pk=max(amounts, key=lambda amount: abs(amount.centavos)).account_id)
        message = _("The settlement of account %(account)s is too large to be true. Check today's prices and trades.")
        raise RuleError("amount_too_large", message % {"account": account}, article=ARTICLE)
    day = (session.segment_id, session.business_date.isoformat())
    bulk.insert(
        AccountSettlement,
        ["segment_id", "business_date", "account_id", "member_id", "clearing_member_id", "amount"],
        [(*day, *amount) for amount in amounts],
    )
    bulk.insert(
        DailyStatement,
        ["segment_id", "business_date", "session_id", "member_id", "amount", "for_others"],
        [(*day, session.pk, *total) for total in roll_up(amounts)],
    )
    log.record(actor, "session.settled", _("Daily settlement worked out"), session, detail={"accounts": len(amounts)})
