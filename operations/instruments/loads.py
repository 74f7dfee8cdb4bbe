from django.utils.translation import gettext_lazy as _

from accounts.segments.models import SegmentCode
from core.loading import Load, row_by_row
from core.money import PRICE_PLACES
from core.tables.columns import Column, Kind
from operations.instruments.models import InstrumentKind
from operations.instruments.services import save_instrument, save_price

INSTRUMENT_COLUMNS = [
    Column("code", _("Code"), Kind.CODE, max_length=30),
    Column("segment", _("Segment"), Kind.CHOICE, choices=SegmentCode),
    Column("kind", _("Kind"), Kind.CHOICE, choices=InstrumentKind),
    Column("multiplier", _("Multiplier"), Kind.NUMBER, places=PRICE_PLACES, positive=True),
    Column("last_trading_date", _("Last trading date"), Kind.DATE, optional=True),
    Column("expiry_date", _("Expiry date"), Kind.DATE, optional=True),
    Column("guarantee_percent", _("Guarantee (%)"), Kind.NUMBER, places=PRICE_PLACES, optional=True),
]
PRICE_COLUMNS = [
    Column("date", _("Date"), Kind.DATE),
    Column("instrument", _("Instrument"), Kind.CODE, max_length=30),
    Column("price", _("Price"), Kind.NUMBER, places=PRICE_PLACES, positive=True),
]

LOADS = [
    Load("instruments", _("Instruments"), INSTRUMENT_COLUMNS, row_by_row(save_instrument)),
    Load("prices", _("Prices"), PRICE_COLUMNS, row_by_row(save_price)),
]
