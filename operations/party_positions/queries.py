from datetime import date
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce

from accounts.registry.models import Account, AccountType
from core.money import QuantityField
from operations.journal.models import Part
from operations.journal.positions import positions
from operations.party_positions.models import ClosingPartyPosition, PartyPosition
from operations.trades.models import Side


def side_total(side: str) -> Coalesce:
    return Coalesce(Sum("quantity", filter=Q(side=side)), 0, output_field=QuantityField())


def omnibus_among(accounts: QuerySet[Account]) -> QuerySet[Any]:
    return accounts.filter(type=AccountType.OMNIBUS).values("pk")


def current(accounts: QuerySet[Account]) -> QuerySet[PartyPosition]:
    """One row per party and instrument. The totals are subqueries, so filters and pages cannot alter them."""
    same = Part.objects.filter(party=OuterRef("party"), instrument=OuterRef("instrument"))
    totals = {
        name: Subquery(same.order_by().values("party").annotate(total=side_total(side)).values("total"))
        for name, side in (("bought", Side.BUY), ("sold", Side.SELL))
    }
    is_first = ~Exists(same.filter(pk__lt=OuterRef("pk")))
    rows: QuerySet[PartyPosition] = PartyPosition.objects.filter(is_first, account__in=omnibus_among(accounts))
    return rows.annotate(**totals).exclude(Q(bought=F("sold")))


def at_closes(accounts: QuerySet[Account]) -> QuerySet[ClosingPartyPosition]:
    return ClosingPartyPosition.objects.filter(account__in=omnibus_among(accounts))


def party_positions(day: date | None = None, segment: str | None = None) -> QuerySet[Any]:
    """Now, or at the close of `day`."""
    accounts = Account.objects.filter(segment=segment) if segment else Account.objects.all()
    if day is None:
        return current(accounts)
    # Refuses a day that has no close, as for the accounts' own positions.
    positions(day, segment)
    return at_closes(accounts).filter(business_date=day)
