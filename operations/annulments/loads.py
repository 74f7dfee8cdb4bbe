from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from core import bulk
from core.actors import Actor
from core.loading import Load, LoadResult, apply_rows
from core.tables.columns import Column, Record, Row
from operations.annulments.models import AnnulmentCase
from operations.annulments.services import annul_by_key, request_annulment, require_venue
from operations.equities import loans
from operations.equities.models import Loan
from operations.moves.loads import TRADE_KEY

REQUEST_COLUMNS = [*TRADE_KEY, Column("reason", _("Reason"), optional=True, max_length=2000)]


def _refuse_old_row(actor: Actor, record: Record) -> None:
    """A loan that was annulled and sent again has the same key, so an old file would exclude it once more."""
    require_venue(actor, record["venue"])
    loan = loans.latest_loan(record["venue"], record["trade_date"], record["trade_id"])
    if loan and loan.state in Loan.WAITING and loans.sendings(loan).filter(state=Loan.State.EXCLUDED).exists():
        raise loans.may_be_an_old_row(loan)


def load_annulments(actor: Actor, rows: Iterable[Row]) -> LoadResult:
    def annul(record: Record) -> str:
        _refuse_old_row(actor, record)
        return annul_by_key(actor, record)

    return apply_rows(rows, annul, pause_intake=True)


def load_requests(actor: Actor, rows: Iterable[Row]) -> LoadResult:
    def request(record: Record) -> str:
        _refuse_old_row(actor, record)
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
