from django.utils.translation import gettext as _

from settlement.default.plans import live_defaults


def in_default() -> dict[int, str]:
    return dict.fromkeys(live_defaults(), _("In default"))


UNMET_OBLIGATIONS = [in_default]
