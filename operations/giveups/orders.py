from dataclasses import dataclass

from core.tables.columns import Record
from operations.giveups.models import GiveUpLink
from operations.moves.orders import Order


@dataclass(frozen=True, kw_only=True)
class GiveUpOrder(Order):
    """The origin's instruction. With no `to_account`, the chamber finds the holder's account."""

    to_member: str
    link_reference: str
    # The id of the request, not taken, that this one replaces.
    replaces: str = ""

    def held(self, link_id: int) -> Record:
        """For an approval, which staff can read: the link's id stands in for the shared reference."""
        return self.as_record() | {"link_reference": "", "link": link_id}


def from_held(record: Record) -> Record:
    return record | {"link_reference": GiveUpLink.objects.get(pk=record["link"]).reference}
