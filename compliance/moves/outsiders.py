"""Who is told of a member's moves, and how much each may see."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.members.addressees import to_outsider
from accounts.members.models import Authority, Venue
from compliance.moves import table
from core.outbox.letters import Addressee, LetterTable
from core.transactions import writing
from operations.journal.models import Move


@dataclass(frozen=True)
class Reader:
    # Stands for the reader in a notice's key.
    name: str
    to: Addressee
    # A venue reads only of the trades made there.
    venue: int | None = None

    def share(self, moves: QuerySet[Move]) -> QuerySet[Move]:
        return _share(moves, self.venue)

    def table(self, moves: QuerySet[Move], total: int) -> LetterTable:
        columns = table.BRIEF if self.venue else table.WITH_REASON
        return table.letter_table(_("Moves"), columns, self.share(moves), total)


def _share(moves: QuerySet[Move], venue: int | None) -> QuerySet[Move]:
    return moves.filter(trade__venue=venue) if venue else moves


def annex_for(moves: QuerySet[Move], venue: int | None) -> Any:
    return table.annex_table(table.FOR_VENUES if venue else table.FULL, _share(moves, venue))


def venues_of(moves: QuerySet[Move]) -> list[Reader]:
    traded_at = moves.order_by().values_list("trade__venue", flat=True).distinct()
    venues = Venue.objects.filter(pk__in=list(traded_at)).order_by("code")
    return [Reader(f"venue{venue.pk}", to_outsider(venue), venue.pk) for venue in venues]


def the_amv() -> list[Reader]:
    """Empty until staff record the AMV among the authorities."""
    return [Reader(f"amv{each.pk}", to_outsider(each)) for each in Authority.objects.filter(is_amv=True).order_by("pk")]


def catch_up_the_amv(records: QuerySet[Any], tell: Callable[[Reader, Any], None]) -> None:
    """Tells it, once it is on record, of the reports or cases marked `owes_amv`."""
    owed = records.filter(owes_amv=True)
    for record in owed if owed.exists() and (amv := the_amv()) else ():
        with writing():
            if owed.filter(pk=record.pk).update(owes_amv=False):
                for reader in amv:
                    tell(reader, record)
