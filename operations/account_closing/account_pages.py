from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from accounts.members.roles import Role
from accounts.registry.places import Place
from accounts.registry.registrars import is_changeable
from core.duties import Duty
from core.web.actions import Action
from core.web.forms import ReasonForm
from operations.account_closing.services import close_holding, is_permanent

_CLOSE = Action(
    "close",
    _("Close for good"),
    close_holding,
    ReasonForm,
    Role.ADMINISTER,
    lambda actor, holding: is_changeable(actor, holding) and not is_permanent(Place.of(holding)),
    _("It must hold no open trade. Trades that name it afterwards go to the daily account. It cannot be reopened."),
    danger=True,
    pauses_intake=True,
)

HOLDING_ACTIONS = [_CLOSE]
STAFF_HOLDING_ACTIONS = [replace(_CLOSE, needs=Duty.OPERATIONS)]
