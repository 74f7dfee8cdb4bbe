"""The parts that a member can move."""

from django.db.models import QuerySet

from accounts.access import Seat
from accounts.registry.models import Account, AccountType
from operations.journal.models import Part


def _daily_accounts(seat: Seat) -> list[int]:
    return list(seat.own(Account.objects.filter(type=AccountType.DAILY)).values_list("pk", flat=True))


def unallocated(seat: Seat) -> QuerySet[Part]:
    return Part.objects.filter(account__in=_daily_accounts(seat))


def allocated(seat: Seat) -> QuerySet[Part]:
    accounts = seat.own(Account.objects.exclude(type=AccountType.DAILY))
    # Given a subquery, PostgreSQL walks every member's parts in search of this one's.
    return Part.objects.filter(account__in=list(accounts.values_list("pk", flat=True)))
