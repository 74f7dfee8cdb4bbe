from django.utils.translation import gettext_lazy as _

from core.parameters.declared import Parameter

LONGEST_AGE = Parameter("give_up_longest_age", _("Calendar days within which a trade may be given up"), 99, "1.4.2.9")

PARAMETERS = [LONGEST_AGE]
