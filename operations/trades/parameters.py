from django.utils.translation import gettext_lazy as _

from core.parameters.declared import Parameter

DECEVAL_LINK_IS_UP = Parameter("deceval_link_is_up", _("The link to Deceval is up"), True, "4.2.2.1")
FX_LONGEST_TERM = Parameter("fx_longest_term", _("Latest FX settlement date (T+n)"), 3, "6.3.2.1", "risk", most=10)

PARAMETERS = [DECEVAL_LINK_IS_UP, FX_LONGEST_TERM]
