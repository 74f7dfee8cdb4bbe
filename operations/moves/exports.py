from collections.abc import Iterator
from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from core.calendar.days import month_end
from core.exporting import Export
from core.web.shown import joins_for, shown, values
from operations.journal.models import Move
from operations.trades.listing import trade_key

COLUMNS = [
    *shown(Move, "member"),
    *trade_key(Move),
    *shown(Move, "side", "from_account", "to_account", "quantity", "reason"),
]


def explainable_rows(month: date) -> Iterator[list[Any]]:
    moves = Move.objects.filter(needs_explanation=True, business_date__range=(month, month_end(month)))
    return values(COLUMNS, moves.select_related(*joins_for(Move, COLUMNS)).order_by("pk"))


EXPORTS = [Export("explainable-moves", _("Moves to be explained"), COLUMNS, explainable_rows, required=("month",))]
