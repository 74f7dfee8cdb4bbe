from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from accounts.members.roles import Role
from core.actors import Actor
from core.loading import Load, LoadResult
from core.tables.columns import Column, Kind, Row
from operations.moves.services import submit
from operations.trades.models import Side

TRADE_KEY = [
    Column("venue", _("Venue"), Kind.CODE, max_length=40),
    Column("trade_date", _("Trade date"), Kind.DATE),
    Column("trade_id", _("Trade"), Kind.CODE, max_length=40),
]
_WHAT = [
    # A member's own user may leave it out.
    Column("member", _("Member"), Kind.CODE, optional=True, max_length=12),
    Column("reference", _("Reference"), Kind.CODE, max_length=60),
    *TRADE_KEY,
    Column("side", _("Side"), Kind.CHOICE, choices=Side),
]
_FROM = [
    Column("from_account", _("From account"), Kind.CODE, width=5, max_length=12),
    Column("from_party", _("From party"), Kind.CODE, optional=True, width=5, max_length=5),
]
_TO = [
    Column("to_account", _("To account"), Kind.CODE, width=5, max_length=12),
    Column("to_party", _("To party"), Kind.CODE, optional=True, width=5, max_length=5),
    Column("quantity", _("Quantity"), Kind.NUMBER, positive=True),
    Column("reason", _("Reason"), optional=True, max_length=2000),
]
ALLOCATION_COLUMNS = [*_WHAT, *_TO]
TRANSFER_COLUMNS = [*_WHAT, *_FROM, *_TO]


def load_moves(actor: Actor, rows: Iterable[Row]) -> LoadResult:
    return submit(actor, rows).as_load_result()


LOADS = [
    Load("allocations", _("Allocations"), ALLOCATION_COLUMNS, load_moves, duty="", role=Role.ALLOCATE),
    Load("transfers", _("Transfers"), TRANSFER_COLUMNS, load_moves, duty="", role=Role.TRANSFER),
]
