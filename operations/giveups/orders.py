from dataclasses import asdict, dataclass, fields
from datetime import date
from decimal import Decimal
from typing import Any

from core.tables.columns import Record
from operations.giveups.models import GiveUpLink


@dataclass(frozen=True)
class GiveUpOrder:
    """The origin's instruction. With no `to_account`, the chamber finds the holder's account."""

    member: str
    reference: str
    venue: str
    trade_date: date
    trade_id: str
    side: str
    from_account: str
    to_member: str
    link_reference: str
    quantity: Decimal
    from_party: str = ""
    to_account: str = ""
    to_party: str = ""
    reason: str = ""
    # The id of the request, not taken, that this one replaces.
    replaces: str = ""

    @classmethod
    def of(cls, record: Record) -> "GiveUpOrder":
        values: dict[str, Any] = {each.name: record.get(each.name) or "" for each in fields(cls)}
        values["trade_date"] = date.fromisoformat(str(values["trade_date"]))
        values["quantity"] = Decimal(values["quantity"] or 0)
        return cls(**values)

    def held(self, link_id: int) -> Record:
        """For an approval, which staff can read: the link's id stands in for the shared reference."""
        return asdict(self) | {"link_reference": "", "link": link_id}


def from_held(record: Record) -> Record:
    return record | {"link_reference": GiveUpLink.objects.get(pk=record["link"]).reference}
