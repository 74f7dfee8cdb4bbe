from django.utils.translation import gettext_lazy as _

from core.exporting import Export
from core.web.shown import shown, values
from operations.trades.models import Rejection

COLUMNS = shown(Rejection, "venue=venue_code", "trade_id=reference", "cause", "field", "article")

EXPORTS = [
    Export(
        "rejections",
        _("Rejected trades"),
        COLUMNS,
        lambda date: values(COLUMNS, Rejection.objects.filter(business_date=date).order_by("pk")),
        required=("date",),
    )
]
