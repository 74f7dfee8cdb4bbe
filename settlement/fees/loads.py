from django.utils.translation import gettext_lazy as _

from accounts.segments.models import SegmentCode
from core.loading import Load, row_by_row
from core.money import PRICE_PLACES
from core.tables.columns import Column, Kind
from settlement.fees.models import FeeConcept
from settlement.fees.tariffs import save_tariff

COLUMNS = [
    Column("concept", _("Concept"), Kind.CHOICE, choices=FeeConcept),
    Column("segment", _("Segment"), Kind.CHOICE, choices=SegmentCode),
    Column("valid_from", _("In force from"), Kind.DATE),
    Column("fixed", _("Fee per case"), Kind.NUMBER, blank=True),
    Column("per_unit", _("Fee per unit"), Kind.NUMBER, blank=True, places=PRICE_PLACES),
]

LOADS = [Load("tariffs", _("Tariffs"), COLUMNS, row_by_row(save_tariff))]
