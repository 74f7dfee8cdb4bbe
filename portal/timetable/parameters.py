from django.utils.translation import gettext_lazy as _

from core.parameters.declared import Parameter

WARNING_MINUTES = Parameter(
    "sweep_warning_minutes",
    _("Minutes of warning before unallocated trades go to the residual account (0 for no warning)"),
    30,
    article="1.4.2.2",
    most=600,
)

PARAMETERS = [WARNING_MINUTES]
