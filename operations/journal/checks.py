"""What `verify` proves about the journal."""

from collections.abc import Iterator
from typing import Any

from django.db.models import F, Q, QuerySet, Sum
from django.utils.translation import gettext as _

from core.money import raw
from operations.journal.models import Entry, Move, Part, Position, Seal
from operations.journal.seals import digest_of
from operations.trades.models import Trade

_SHOWN = 20


def _summed(rows: QuerySet[Any], *keys: str) -> QuerySet[Any]:
    return rows.order_by().values_list(*keys).annotate(units=Sum(raw("quantity"))).exclude(units=0)


def _differences(one: QuerySet[Any], other: QuerySet[Any]) -> list[Any]:
    return [*one.difference(other)[:_SHOWN], *other.difference(one)[:_SHOWN]]


def positions_equal_the_journal() -> Iterator[str]:
    for side, column in (("buy", "bought"), ("sell", "sold")):
        rebuilt = _summed(Entry.objects.filter(side=side), "account", "instrument")
        kept = Position.objects.exclude(**{column: 0}).values_list("account", "instrument", raw(column))
        for account in sorted({row[0] for row in _differences(rebuilt, kept)}):
            yield _("A position of account %(id)s differs from the journal.") % {"id": account}


def parts_equal_the_journal() -> Iterator[str]:
    keys = ("trade", "side", "account", "party")
    rows = _differences(_summed(Entry.objects.all(), *keys), _summed(Part.objects.all(), *keys))
    for trade in sorted({row[0] for row in rows}):
        yield _("The open parts of trade %(id)s differ from the journal.") % {"id": trade}


def entries_balance() -> Iterator[str]:
    """Each trade came in with a buy and a sell on its own terms, and each move put back what it took."""
    accepted = Entry.objects.filter(kind=Entry.Kind.ACCEPTANCE)
    terms = ("instrument", raw("quantity"), raw("price"))
    for side, member in (("buy", "buyer"), ("sell", "seller")):
        sides = accepted.filter(side=side).values_list("trade", "member", "business_date", *terms)
        trades = Trade.objects.values_list("pk", member, "trade_date", *terms)
        for trade in sorted({row[0] for row in _differences(sides, trades)}):
            yield _("Trade %(id)s differs from its entries.") % {"id": trade}
    moved = Entry.objects.exclude(move=None)
    taken = Move.objects.values_list("pk", "from_account", -raw("quantity"))
    given = Move.objects.exclude(to_account=None).values_list("pk", "to_account", raw("quantity"))
    faulty = _differences(_summed(moved.filter(quantity__lt=0), "move", "account"), taken)
    faulty += _differences(_summed(moved.filter(quantity__gt=0), "move", "account"), given)
    at_each_price = moved.filter(~Q(move__to_account=None), kind=F("move__kind"))
    faulty += _summed(at_each_price, "move", "price")[:_SHOWN]
    for move in sorted({row[0] for row in faulty}):
        yield _("Move %(id)s differs from its entries.") % {"id": move}


def seals_hold() -> Iterator[str]:
    previous = ""
    for seal in Seal.objects.select_related("session").order_by("pk"):
        if digest_of(seal.session, seal.last_event_id, previous) != seal.digest:
            yield _("The seal of %(session)s does not match its records.") % {"session": seal.session}
        previous = seal.digest


CHECKS = [positions_equal_the_journal, parts_equal_the_journal, entries_balance, seals_hold]
