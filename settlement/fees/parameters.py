from django.utils.translation import gettext_lazy as _

from core.parameters.declared import Parameter

# An FX trade can be annulled until its settlement date, and an annulled trade pays no fee.
BILLING_WAIT = Parameter("billing_wait", _("Sessions that close before last month's fees are billed"), 3, most=15)

PARAMETERS = [BILLING_WAIT]
