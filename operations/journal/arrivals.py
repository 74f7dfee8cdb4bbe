"""Journal entries for newly accepted trades, gathered so that they can be written set-wise."""

from collections import defaultdict
from typing import Any

from core import bulk
from operations.journal.models import Entry, Part
from operations.journal.positions import add_to_positions

_COLUMNS = [
    "segment_id",
    "trade_id",
    "side",
    "member_id",
    "account_id",
    "party_id",
    "instrument_id",
    "quantity",
    "price",
]


class Arrivals:
    def __init__(self) -> None:
        self._entries: list[tuple[Any, ...]] = []
        # By instrument and side, then by account: plain integers are the quickest keys.
        self._totals: dict[tuple[int, str], dict[int, int]] = defaultdict(lambda: defaultdict(int))
        self.members: dict[str, set[int]] = defaultdict(set)

    def add(
        self,
        segment: str,
        day: str,
        trade: int,
        side: str,
        member: int,
        account: int,
        party: int | None,
        instrument: int,
        quantity: int,
        price: int,
    ) -> None:
        self._entries.append((segment, trade, side, member, account, party, instrument, quantity, price, day, "A"))
        self._totals[instrument, side][account] += quantity
        self.members[segment].add(member)

    def write_rows(self) -> None:
        """Nobody else can see these rows until the commit, so this needs no lock on the books."""
        if not self._entries:
            return
        bulk.insert(Entry, [*_COLUMNS, "business_date", "kind"], self._entries)
        written = Entry.objects.filter(trade__gte=self._entries[0][1], trade__lte=self._entries[-1][1])
        bulk.insert_from(Part, written.order_by("trade_id"), **{name: name for name in _COLUMNS})
        self._entries = []

    def write_positions(self) -> None:
        changes: list[tuple[int, int, int, int]] = []
        for instrument in {instrument for instrument, _side in self._totals}:
            bought, sold = self._totals[instrument, "buy"], self._totals[instrument, "sell"]
            changes += [
                (each, instrument, bought.get(each, 0), sold.get(each, 0)) for each in bought.keys() | sold.keys()
            ]
        add_to_positions(changes)
