from django.utils.translation import gettext_lazy as _

from core.duties import Duty
from core.parameters.declared import Parameter

REPORT_DAYS = Parameter(
    "monthly_report_days", _("Calendar days to make the monthly reports"), 5, "1.4.2.2", Duty.COMPLIANCE, 1, 28
)

PARAMETERS = [REPORT_DAYS]
