"""Which accounts a member may move a trade between, and which moves it will be asked to explain."""

from django.utils.translation import gettext as _

from accounts.registry.models import AccountType
from accounts.registry.places import Place
from core.errors import RuleError
from operations.instruments.models import Instrument

OWN, DAILY, RESIDUAL = AccountType.OWN, AccountType.DAILY, AccountType.RESIDUAL
SAME_THIRD, THIRD = "same third party", "third party"

# True is the ✱: open only to mend an operational error. A route that is missing is closed.
# Assumed: moves into the daily and residual accounts are possible, and daily to own is a D to explain.
_ROUTES: dict[str, dict[str, bool]] = {
    OWN: {OWN: False, THIRD: True, DAILY: True, RESIDUAL: True},
    THIRD: {OWN: True, SAME_THIRD: False, THIRD: True, DAILY: True, RESIDUAL: True},
    RESIDUAL: {OWN: True, THIRD: False},
    DAILY: {OWN: True, THIRD: False},
}


def needs_explanation(origin: Place, destination: Place, *, article: str) -> bool:
    """[1.4.2.2, 1.4.2.3] Assumed: each party grouped in an omnibus account is a third party of its own."""
    source = THIRD if origin.third_party else origin.account.type
    target = THIRD if destination.third_party else destination.account.type
    if source == THIRD and origin.third_party == destination.third_party:
        target = SAME_THIRD
    if origin == destination:
        message = _("The trade is already in that account. Choose another.")
        raise RuleError("same_account", message, article=article, field="to_account")
    if target not in _ROUTES[source]:
        message = _("From the daily or residual account, a trade can only go to a definitive account.")
        raise RuleError("route_closed", message, article=article, field="to_account")
    return _ROUTES[source][target]


def require_fit(destination: Place, instrument: Instrument, *, article: str, field: str = "to_account") -> None:
    """The destination is open, and kept for this kind of trade."""
    account = destination.account
    if not destination.is_active:
        message = _("%(account)s is closed. Choose an active account.") % {"account": destination}
        raise RuleError("account_closed", message, article=article, field=field)
    if account.purpose and account.purpose != instrument.purpose:
        message = _("Account %(code)s is kept for other trades: %(purpose)s.")
        details = {"code": account.code, "purpose": account.get_purpose_display()}
        raise RuleError("wrong_own_account", message % details, article="4.3.1.1", field=field)
