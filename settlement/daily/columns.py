from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.tables.columns import Kind
from core.web.shown import Shown, shown
from settlement.daily.models import AccountSettlement, DailyStatement, Flow

FLOW = Shown("flow", _("Pays or receives"), Kind.CHOICE, choices=Flow, source=lambda row: Flow.of(row.amount))
SEAL = Shown("seal", _("Seal of the day"), Kind.CODE, source="session.seal.digest")
HOLDER = Shown("holder", _("Holder"), source="account.description")

STATEMENT_COLUMNS = [
    *shown(DailyStatement, "business_date", "segment", "member"),
    FLOW,
    *shown(DailyStatement, "amount", "for_others"),
]
ACCOUNT_COLUMNS = [
    *shown(AccountSettlement, "business_date", "segment", "member", "account"),
    HOLDER,
    *shown(AccountSettlement, "clearing_member"),
    FLOW,
    *shown(AccountSettlement, "amount"),
]
ACCOUNT_JOINS = ["account__holder"]
SIGNS = _("Futures, in pesos. A positive amount is received and a negative one is paid.")
FILENAME = pgettext_lazy("file name", "settlement")
