from django.utils.translation import gettext_lazy as _

from accounts.members.roles import Role
from core.duties import Duty
from core.loading import Load, row_by_row
from core.money import Currency
from core.tables.columns import Column, Kind
from operations.fxlimits.services import save_limit

LIMIT_COLUMNS = [
    Column("clearing_member", _("Clearing member"), Kind.CODE, max_length=12),
    Column("member", _("Non-clearing member"), Kind.CODE, optional=True, max_length=12),
    Column("currency", _("Currency"), Kind.CHOICE, choices=Currency),
    Column("limit", _("Limit"), Kind.NUMBER),
]

LOADS = [Load("fx-limits", _("FX limits"), LIMIT_COLUMNS, row_by_row(save_limit), duty=Duty.RISK, role=Role.ADMINISTER)]
