from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from core import bulk
from core.actors import Actor
from core.loading import Load, LoadResult, apply_rows
from core.tables.columns import Column, Record, Row
from operations.annulments.models import AnnulmentCase
from operations.annulments.services import annul_by_key, request_annulment
from operations.moves.loads import TRADE_KEY

REQUEST_COLUMNS = [*TRADE_KEY, Column("reason", _("Reason"), optional=True, max_length=2000)]


def load_annulments(actor: Actor, rows: Iterable[Row]) -> LoadResult:
    return apply_rows(rows, lambda record: annul_by_key(actor, record), pause_intake=True)


def load_requests(actor: Actor, rows: Iterable[Row]) -> LoadResult:
    def request(record: Record) -> str:
        latest = bulk.last_id(AnnulmentCase)
        case = request_annulment(actor, record, record.get("reason") or "")
        if case.pk <= latest:
            return "repeated"
        return {"refused": "rejected", "done": "applied"}.get(case.state, "pending")

    return apply_rows(rows, request, pause_intake=True)


LOADS = [
    Load("annulments", _("Annulments"), TRADE_KEY, load_annulments),
    Load("annulment-requests", _("Annulment requests"), REQUEST_COLUMNS, load_requests),
]
