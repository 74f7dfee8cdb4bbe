from typing import Any

from django.db.models import QuerySet, Sum
from django.http import HttpResponseBase
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.segments.models import SegmentCode
from core.actors import Actor
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.downloads import table_download
from core.web.shown import Panel, Shown, shown, values
from operations.charges.models import Charge
from settlement.fees.models import FeeConcept, FeeLine, FeeStatement, Tariff
from settlement.fees.tariffs import fee_of

MOST_LINES = 200
FILENAME = pgettext_lazy("file name", "fees")

TARIFF_COLUMNS = shown(Tariff, "concept", "segment", "valid_from", "fixed", "per_unit")
CHARGE_COLUMNS = [
    *shown(Charge, "business_date", "concept", "segment", "reference", "quantity"),
    Shown("has_tariff", _("Has a tariff"), Kind.FLAG, source=lambda charge: charge.tariff_id is not None),
    Shown("fee", _("Fee (COP)"), Kind.NUMBER, shown_places=2, source=fee_of),
]
STATEMENT_COLUMNS = [
    Shown("month", _("Month"), Kind.CODE, source=lambda statement: f"{statement.month:%Y-%m}"),
    *shown(FeeStatement, "issued_on", "total"),
]
LINE_COLUMNS = [
    *shown(FeeLine, "business_date", "tariff.concept", "tariff.segment"),
    *shown(FeeLine, "charge.reference", "quantity", "tariff.fixed", "tariff.per_unit", "amount"),
]
SUMMARY_COLUMNS = [
    Shown("concept", _("Concept"), Kind.CHOICE, choices=FeeConcept, source="tariff__concept"),
    Shown("segment", _("Segment"), Kind.CHOICE, choices=SegmentCode, source="tariff__segment"),
    Shown("quantity", _("Quantity"), Kind.NUMBER, source="all_quantity"),
    Shown("amount", _("Amount"), Kind.NUMBER, shown_places=2, source="all_amount"),
]


def lines_of(statement: int) -> QuerySet[FeeLine]:
    return (
        FeeLine.objects.filter(statement=statement).select_related("tariff", "charge").order_by("business_date", "pk")
    )


def summary_of(statement: FeeStatement) -> list[Any]:
    keys = ("tariff__concept", "tariff__segment")
    totals = statement.lines.values(*keys).annotate(all_quantity=Sum("quantity"), all_amount=Sum("amount"))
    return list(totals.order_by(*keys))


def statement_panels(statement: FeeStatement) -> list[Panel]:
    lines, title = lines_of(statement.pk), _("Detail")
    if lines[MOST_LINES:].exists():
        title = _("The first %(count)s lines. The XLSX has them all.") % {"count": MOST_LINES}
    return [
        Panel(_("By concept"), SUMMARY_COLUMNS, summary_of(statement), name="concepts"),
        Panel(title, LINE_COLUMNS, lines[:MOST_LINES], name="lines"),
    ]


def _download(_actor: Actor, statement: FeeStatement) -> HttpResponseBase:
    name = f"{FILENAME}-{statement.month:%Y-%m}-{statement.member.code}"
    return table_download(name, "xlsx", LINE_COLUMNS, values(LINE_COLUMNS, lines_of(statement.pk)))


DOWNLOAD = Action("xlsx", _("Download as XLSX"), _download, downloads=True)
