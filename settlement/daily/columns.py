from decimal import Decimal

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core import formatting
from core.tables.columns import Kind
from core.web.shown import Shown, shown
from settlement.daily.models import AccountSettlement, DailyStatement, Flow


def _unsigned(amount: Decimal) -> str:
    return formatting.amount(abs(amount))


def _what_they_do(amount: Decimal) -> str:
    if not amount:
        return _unsigned(amount)
    return (_("They receive %(amount)s") if amount > 0 else _("They pay %(amount)s")) % {"amount": _unsigned(amount)}


# It stands beside FLOW, which says in a word what the sign would.
AMOUNT = shown(DailyStatement, "amount")[0].but(reads=_unsigned)
FLOW = Shown("flow", _("Pays or receives"), Kind.CHOICE, choices=Flow, source=lambda row: Flow.of(row.amount))
SEAL = Shown("seal", _("Seal of the day"), Kind.CODE, source="session.seal.digest")
HOLDER = Shown("holder", _("Holder"), source="account.description")

STATEMENT_COLUMNS = [
    *shown(DailyStatement, "business_date", "segment", "member"),
    FLOW,
    AMOUNT,
    shown(DailyStatement, "for_others")[0].but(reads=_what_they_do),
]
ACCOUNT_COLUMNS = [
    *shown(AccountSettlement, "business_date", "segment", "member", "account"),
    HOLDER,
    *shown(AccountSettlement, "clearing_member"),
    FLOW,
    AMOUNT,
]
ACCOUNT_JOINS = ["account__holder"]
SIGNS = _("Futures, in pesos. In XLSX and CSV files, what is paid has a minus sign.")
FILENAME = pgettext_lazy("file name", "settlement")
