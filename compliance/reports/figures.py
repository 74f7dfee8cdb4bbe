"""A member's month, added up in one query."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Count, QuerySet, Sum

from compliance.moves.table import Nature, nature_of
from core.calendar.days import month_end
from core.money import QUANTITY_PLACES, from_units, raw
from operations.journal.models import EntryKind, Move


def moves_of(member_id: int, month: date, last_move_id: int) -> QuerySet[Move]:
    return Move.objects.filter(
        member=member_id,
        business_date__range=(month, month_end(month)),
        kind__in=[EntryKind.ALLOCATION, EntryKind.TRANSFER],
        pk__lte=last_move_id,
    )


@dataclass(frozen=True)
class Figures:
    # One for each kind, segment, instrument and nature, with its `moves` and `quantity`.
    lines: list[dict[str, Any]]

    @classmethod
    def of(cls, moves: QuerySet[Move]) -> "Figures":
        keys = ["kind", "segment", "trade__instrument__code", "needs_explanation", "to_account__type"]
        counts: Counter[tuple[str, ...]] = Counter()
        units: Counter[tuple[str, ...]] = Counter()
        groups: Any = moves.values(*keys).annotate(moves=Count("pk"), units=Sum(raw("quantity"))).order_by()
        for group in groups:
            key = (group["kind"], group["segment"], group["trade__instrument__code"], nature_of(group))
            counts[key] += group["moves"]
            units[key] += int(group["units"])
        return cls(
            [
                dict(zip(("kind", "segment", "instrument", "nature"), key, strict=True))
                | {"moves": counts[key], "quantity": from_units(units[key], QUANTITY_PLACES)}
                for key in sorted(counts)
            ]
        )

    def of_kind(self, kind: str) -> list[dict[str, Any]]:
        return [line for line in self.lines if line["kind"] == kind]

    def count(self, *natures: str) -> int:
        return sum(line["moves"] for line in self.lines if line["nature"] in natures)

    def totals(self) -> dict[str, int]:
        """As a `MonthlyReport` keeps them."""
        return {
            "allocations": self.count(Nature.ALLOCATION, Nature.SWEEP, Nature.DAILY_TO_OWN),
            "swept": self.count(Nature.SWEEP),
            "daily_to_own": self.count(Nature.DAILY_TO_OWN),
            "transfers": self.count(Nature.TRANSFER, Nature.EXPLAINABLE),
            "explainable": self.count(Nature.EXPLAINABLE),
        }
