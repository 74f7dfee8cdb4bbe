from django.utils.translation import gettext_lazy as _

from core.duties import Duty
from core.loading import Load, row_by_row
from core.tables.columns import Column, Kind
from settlement.default.services import save_equity

COLUMNS = [
    Column("member", _("Member"), Kind.CODE, max_length=12),
    Column("date", _("Date"), Kind.DATE),
    Column("amount", _("Amount"), Kind.NUMBER),
]

LOADS = [Load("technical-equity", _("Technical equity"), COLUMNS, row_by_row(save_equity), duty=Duty.RISK)]
