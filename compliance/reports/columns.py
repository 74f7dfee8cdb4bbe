from datetime import date

from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from compliance.reports.models import MonthlyReport
from core import formatting
from core.web.shown import Shown, shown

MONTH = Shown(
    "month",
    _("Month"),
    source="period",
    reads=lambda period: capfirst(formatting.month(date.fromisoformat(f"{period}-01"))),
)
COUNTS = shown(MonthlyReport, "allocations", "swept", "daily_to_own", "transfers", "explainable")
COLUMNS = [*shown(MonthlyReport, "version", "state"), *COUNTS, *shown(MonthlyReport, "created_at")]
DETAILS = shown(MonthlyReport, "is_early", "correction")
