from django.utils.translation import gettext_lazy as _

from core.parameters.declared import Parameter
from operations.position_transfers.models import PROCEDURE

BOOKING_TERM = Parameter(
    "position_transfer_term",
    _("Business days to book a verified position transfer and certify it"),
    5,
    PROCEDURE,
    least=1,
    most=30,
)

PARAMETERS = [BOOKING_TERM]
