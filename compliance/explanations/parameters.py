from django.utils.translation import gettext_lazy as _

from core.duties import Duty
from core.parameters.declared import Parameter

ANSWER_DAYS = Parameter(
    "explanation_days", _("Business days to answer a request for explanation"), 5, "1.4.2.3", Duty.COMPLIANCE, 1, 30
)
RECEIPT_DAYS = Parameter(
    "explanation_receipt_days",
    _("Business days before an unreceived request is put before staff"),
    2,
    "1.4.2.3",
    Duty.COMPLIANCE,
    1,
    30,
)
REMINDER_DAYS = Parameter(
    "explanation_reminder_days",
    _("Business days before the deadline at which daily reminders start"),
    2,
    "1.4.2.3",
    Duty.COMPLIANCE,
    0,
    30,
)

PARAMETERS = [ANSWER_DAYS, RECEIPT_DAYS, REMINDER_DAYS]
