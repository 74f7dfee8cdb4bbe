from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from core.actors import Actor
from core.loading import Load, LoadResult, row_by_row
from core.tables.columns import Row
from settlement.fx.columns import DETAILS_COLUMNS, PAYMENT_COLUMNS
from settlement.fx.details import save_details
from settlement.fx.models import PayIn
from settlement.fx.payins import record_pay_ins


def load_pay_ins(actor: Actor, rows: Iterable[Row]) -> LoadResult:
    return record_pay_ins(actor, rows, PayIn.Source.TABLE).result


LOADS = [
    Load("fx-pay-ins", _("FX pay-ins"), PAYMENT_COLUMNS, load_pay_ins),
    Load("fx-payment-details", _("FX payment details"), DETAILS_COLUMNS, row_by_row(save_details)),
]
