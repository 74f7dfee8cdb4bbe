"""Guarantees on a clearing member's FX account raise its limit. [6.3.2.1]"""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from django.db.models import F, QuerySet

from accounts.registry.models import Account, AccountType
from accounts.segments.models import SegmentCode
from accounts.segments.sessions import latest_session
from core import clock
from core.calendar.days import DAY
from core.money import Currency
from operations.fxlimits.models import Cutoff, FxBalance, FxLimit
from settlement.guarantees.models import Guarantee


def raising_limits() -> dict[tuple[int, str], Decimal]:
    """By clearing member and currency."""
    # As a subquery, so that the database starts from the few FX accounts.
    accounts = own_fx_accounts().values("pk")
    rows = Guarantee.objects.filter(account__in=accounts, posted__gt=0)
    amounts = rows.values_list("account__member", "currency", "posted")
    return {(member, currency): posted for member, currency, posted in amounts}


def first_unsettled_date() -> date:
    session = latest_session(SegmentCode.FX)
    if session is None:
        return clock.today()
    return session.business_date if session.is_open else session.business_date + DAY


def deepest_debts(first_date: date) -> dict[tuple[int, int, str], Decimal]:
    """The most owed on any one settlement date from `first_date` on, by clearing member, member and currency.

    An earlier date that a closure has put off counts too. A clearing member's own figure nets all that it
    clears, as its limit does.
    """
    nets: dict[tuple[int, int, str, date], Decimal] = defaultdict(Decimal)
    past = Cutoff.objects.filter(date__lt=first_date).values("date")
    for balance in FxBalance.objects.exclude(settlement_date__in=past).select_related("account"):
        clearer = balance.account.clearing_member_id
        for member in {clearer, balance.account.member_id}:
            nets[clearer, member, Currency.COP.value, balance.settlement_date] += balance.cop
            nets[clearer, member, Currency.USD.value, balance.settlement_date] += balance.usd
    debts: dict[tuple[int, int, str], Decimal] = {}
    for (clearer, member, currency, _day), net in nets.items():
        if -net > debts.get((clearer, member, currency), 0):
            debts[clearer, member, currency] = -net
    return debts


def backing(first_date: date) -> dict[tuple[int, str], Decimal]:
    """How far each clearing member's deepest debt passes its own limit: what its guarantees must cover."""
    if not (debts := deepest_debts(first_date)):
        return {}
    own = FxLimit.objects.filter(member=F("clearing_member")).values_list("member", "currency", "limit")
    limits = {(member, currency): limit for member, currency, limit in own}
    return {
        (clearer, currency): excess
        for (clearer, member, currency), debt in debts.items()
        if clearer == member and (excess := debt - limits.get((clearer, currency), 0)) > 0
    }


def own_fx_accounts() -> QuerySet[Account]:
    """Those of clearing members."""
    return Account.objects.filter(type=AccountType.OWN, segment=SegmentCode.FX, member=F("clearing_member"))
