from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from core.actors import Actor
from core.duties import Duty
from core.loading import Load, LoadResult, apply_rows
from core.tables.columns import Column, Kind, Row
from operations.equities.loans import decide_guarantees
from operations.equities.models import DecevalReport, LegKind
from operations.equities.reports import take_reports
from operations.moves.loads import TRADE_KEY

REPORT_COLUMNS = [
    *TRADE_KEY,
    Column("status", _("Status"), Kind.CHOICE, choices=DecevalReport.Status),
    Column("leg", _("Leg"), Kind.CHOICE, optional=True, choices=LegKind),
    Column("report_id", _("Deceval's id for the report"), Kind.CODE, optional=True, max_length=60),
]
GUARANTEE_COLUMNS = [*TRADE_KEY, Column("sufficient", _("Guarantees are sufficient"), Kind.FLAG)]


def load_guarantee_checks(actor: Actor, rows: Iterable[Row]) -> LoadResult:
    return apply_rows(rows, lambda record: decide_guarantees(actor, record), pause_intake=True)


LOADS = [
    Load("deceval-reports", _("Reports from Deceval"), REPORT_COLUMNS, take_reports),
    Load("loan-guarantees", _("Guarantee checks of loans"), GUARANTEE_COLUMNS, load_guarantee_checks, Duty.RISK),
]
