from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core.money import QUANTITY_PLACES
from core.tables.columns import Kind
from core.web.shown import Shown, shown
from operations.annulments.models import AnnulmentCase
from operations.equities.columns import NUMBER, through
from operations.journal.models import Entry

COLUMNS = [
    NUMBER,
    *shown(AnnulmentCase, "kind", "state", "trade_id=reference", "venue", "trade_date", "segment", "instrument"),
    *through("subject", "quantity", "price"),
    *shown(AnnulmentCase, "created_at"),
]
JOINS = ["trade", "loan"]
DETAILS = [
    *through("subject", "settlement_date"),
    *shown(AnnulmentCase, "cause"),
    Shown("new_trade_id", _("New trade"), Kind.CODE, source="new_reference"),
    Shown("article", _("Article")),
]
CHANGE_COLUMNS = [Shown("label", _("Field")), Shown("before", _("Before")), Shown("after", _("After"))]
X_COLUMNS = [
    *shown(Entry, "business_date", "member", "account", "party", "side"),
    Shown("quantity", _("Quantity annulled"), Kind.NUMBER, places=QUANTITY_PLACES, source=lambda x: -x.quantity),
    *shown(Entry, "price"),
]


def x_entries(case: AnnulmentCase) -> QuerySet[Entry]:
    if case.trade_id is None or case.state != AnnulmentCase.State.DONE:
        return Entry.objects.none()
    entries = Entry.objects.filter(trade=case.trade_id, kind=Entry.Kind.ANNULMENT)
    return entries.select_related("member", "account", "party").order_by("pk")
