"""What allocations, transfers and give-ups have in common: an order, known by the member's reference."""

from dataclasses import asdict, dataclass, fields
from datetime import date
from decimal import Decimal
from typing import Any, Self

from django.utils.translation import gettext as _

from core.errors import Conflict, RuleError
from core.tables.columns import Record
from operations.trades.models import Trade


@dataclass(frozen=True, kw_only=True)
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
    def of(cls, record: Record) -> Self:
        """From a row of a file, or from the JSON in which an approval holds it."""
        values: dict[str, Any] = {each.name: record.get(each.name) or "" for each in fields(cls)}
        values["trade_date"] = date.fromisoformat(str(values["trade_date"]))
        values["quantity"] = Decimal(values["quantity"] or 0)
        return cls(**values)

    def as_record(self) -> Record:
        return asdict(self)

    def require_same(self, earlier: Record) -> None:
        """`earlier` has the terms with which this reference was first used."""
        for name, value in earlier.items():
            if getattr(self, name) != value:
                raise self.reused(name)

    def reused(self, field: str = "reference") -> Conflict:
        message = _("Reference %(reference)s was already used with another value here. Use a new reference.")
        return Conflict("reference_reused", message % {"reference": self.reference}, field=field)


def key_of(trade: Trade) -> Record:
    return {"venue": trade.venue.code, "trade_date": trade.trade_date, "trade_id": trade.reference}


def places_of(origin: str, destination: str) -> Record:
    """Each is `ACCOUNT` or, in an omnibus account, `ACCOUNT/PARTY`."""
    record: Record = {}
    record["from_account"], _slash, record["from_party"] = origin.partition("/")
    record["to_account"], _slash, record["to_party"] = destination.partition("/")
    return record


def require_whole_quantity(quantity: Decimal) -> None:
    if quantity % 1:
        raise RuleError("fraction", _("Contracts and securities come in whole quantities."), field="quantity")
