from collections.abc import Iterator
from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from core.exporting import Export
from core.web.shown import values
from operations.party_positions.listing import FIGURES, KEY
from operations.party_positions.queries import party_positions

COLUMNS = [*KEY, *FIGURES[:2]]


def party_position_rows(date: date | None, segment: str | None) -> Iterator[list[Any]]:
    rows = party_positions(date, segment).select_related("account__member", "party", "instrument")
    return values(COLUMNS, rows.order_by(*(column.path for column in KEY)))


EXPORTS = [
    Export(
        "party-positions", _("Positions per grouped party"), COLUMNS, party_position_rows, optional=("date", "segment")
    )
]
