from collections.abc import Iterator
from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from core.exporting import Export
from core.web.shown import values
from operations.journal.listing import POSITION_FIGURES, POSITION_KEY
from operations.journal.positions import positions

COLUMNS = [*POSITION_KEY, *POSITION_FIGURES]


def position_rows(date: date | None, segment: str | None) -> Iterator[list[Any]]:
    rows = positions(date, segment).select_related("account__member", "instrument")
    return values(COLUMNS, rows.order_by(*(column.path for column in POSITION_KEY)))


EXPORTS = [Export("positions", _("Positions"), COLUMNS, position_rows, optional=("date", "segment"))]
