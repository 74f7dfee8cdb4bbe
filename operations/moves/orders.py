from dataclasses import asdict, dataclass, fields
from datetime import date
from decimal import Decimal
from typing import Any

from core.tables.columns import Record


@dataclass(frozen=True)
class Order:
    """A member's instruction to move a quantity of one side of a trade. No origin means the daily account."""

    member: str
    reference: str
    venue: str
    trade_date: date
    trade_id: str
    side: str
    to_account: str
    quantity: Decimal
    from_account: str = ""
    from_party: str = ""
    to_party: str = ""
    reason: str = ""

    @classmethod
    def of(cls, record: Record) -> "Order":
        """From a row of a file, or from the JSON in which an approval holds it."""
        values: dict[str, Any] = {each.name: record.get(each.name) or "" for each in fields(cls)}
        values["trade_date"] = date.fromisoformat(str(values["trade_date"]))
        values["quantity"] = Decimal(values["quantity"])
        return cls(**values)

    def as_record(self) -> Record:
        return asdict(self)
