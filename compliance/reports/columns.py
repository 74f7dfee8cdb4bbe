from django.utils.translation import gettext_lazy as _

from compliance.reports.models import MonthlyReport
from core.tables.columns import Kind
from core.web.shown import Shown, shown

MONTH = Shown("month", _("Month"), Kind.CODE, source="period")
COUNTS = shown(MonthlyReport, "allocations", "swept", "daily_to_own", "transfers", "explainable")
COLUMNS = [*shown(MonthlyReport, "version", "state"), *COUNTS, *shown(MonthlyReport, "created_at")]
DETAILS = shown(MonthlyReport, "is_early", "correction")
