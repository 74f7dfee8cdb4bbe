"""Which settlement dates are up for settlement."""

from datetime import date

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.segments.models import SegmentCode, WindowName
from accounts.segments.sessions import open_window, require_window
from core import formatting
from core.calendar.days import Calendar
from core.errors import RuleError
from operations.fxlimits.models import Cutoff, FxBalance

STAGES = "6.5.3.4"


def running_balances() -> QuerySet[FxBalance]:
    """Those that trades can still change."""
    return FxBalance.objects.exclude(settlement_date__in=Cutoff.objects.values("date"))


def matured(today: date) -> list[date]:
    """Dates with trades that have come and are not frozen: today, and any closed after its trades were made."""
    balances = running_balances().filter(settlement_date__lte=today).order_by("settlement_date")
    return list(balances.values_list("settlement_date", flat=True).distinct())


def require_stage(stage: WindowName, *or_else: WindowName) -> date:
    """The business date, if it is one in both currencies and one of those stages is under way."""
    stage = next((other for other in or_else if open_window(SegmentCode.FX, other)), stage)
    today = require_window(SegmentCode.FX, stage, article=STAGES).business_date
    if not Calendar().in_both_currencies(today):
        message = _("%(date)s is not a business day in both currencies, so nothing settles on it.")
        raise RuleError("not_in_both_currencies", message % {"date": formatting.day(today)}, article=STAGES)
    return today
