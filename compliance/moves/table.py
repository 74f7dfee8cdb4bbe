"""Moves as oversight lists them, in letters, annexes and pages. One query, however many rows."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts.registry.models import HOLDERLESS, AccountType
from accounts.segments.models import SegmentCode
from core.actors import ActorKind
from core.outbox.letters import MOST_ROWS, LetterTable
from core.tables.columns import Kind
from core.web.shown import Shown, values
from operations.journal.models import EntryKind, Move
from operations.trades.models import Side

MoveRow = dict[str, Any]


class Nature(models.TextChoices):
    ALLOCATION = "allocation", _("Allocation to a third party")
    SWEEP = "sweep", _("Sent to the residual account by the system")
    DAILY_TO_OWN = "daily_to_own", _("From the daily to an own account")
    TRANSFER = "transfer", _("Transfer with no explanation due")
    EXPLAINABLE = "explainable", _("Transfer to be explained")


def nature_of(row: MoveRow) -> str:
    if row["kind"] == EntryKind.TRANSFER:
        return Nature.EXPLAINABLE if row["needs_explanation"] else Nature.TRANSFER
    if row["to_account__type"] == AccountType.RESIDUAL:
        return Nature.SWEEP
    return Nature.DAILY_TO_OWN if row["needs_explanation"] else Nature.ALLOCATION


def _place(end: str, row: MoveRow) -> str:
    account, party = row[f"{end}_account__code"], row[f"{end}_party__code"]
    return f"{account}/{party}" if party else account


def _holder(end: str, row: MoveRow) -> str:
    name = row[f"{end}_party__client__name"] or row[f"{end}_account__holder__name"]
    return name or str(HOLDERLESS.get(row[f"{end}_account__type"], ""))


_COLUMNS = [
    Shown("move", _("Move"), Kind.CODE, source=lambda row: f"{row['kind']}-{row['pk']:06d}"),
    Shown("business_date", _("Date"), Kind.DATE),
    Shown("nature", _("Kind"), Kind.CHOICE, choices=Nature, source=nature_of),
    Shown("segment", _("Segment"), Kind.CHOICE, choices=SegmentCode),
    Shown("venue", _("Venue"), Kind.CODE, source="trade__venue__code"),
    Shown("trade_date", _("Trade date"), Kind.DATE, source="trade__trade_date"),
    Shown("trade_id", _("Trade"), Kind.CODE, source="trade__reference"),
    Shown("instrument", _("Instrument"), Kind.CODE, source="trade__instrument__code"),
    Shown("side", _("Side"), Kind.CHOICE, choices=Side),
    Shown("quantity", _("Quantity"), Kind.NUMBER),
    Shown("price", _("Trade's price"), Kind.NUMBER, places=6, shown_places=2, source="trade__price"),
    Shown("from_account", _("From account"), Kind.CODE, source=lambda row: _place("from", row)),
    Shown("to_account", _("To account"), Kind.CODE, source=lambda row: _place("to", row)),
    Shown("from_holder", _("Holder of the origin"), source=lambda row: _holder("from", row)),
    Shown("to_holder", _("Holder of the destination"), source=lambda row: _holder("to", row)),
    Shown("who", _("Who"), source=lambda row: row["actor_label"] or ActorKind(row["actor_kind"]).label),
    Shown("at", _("When"), Kind.MOMENT),
    Shown("reference", _("Reference"), Kind.CODE),
    Shown("reason", _("Reason")),
]
_ENDS = ["account__code", "account__type", "account__holder__name", "party__code", "party__client__name"]
_FIELDS = [
    *("pk", "kind", "needs_explanation", "actor_label", "actor_kind", "trade"),
    *(f"{end}_{field}" for end in ("from", "to") for field in _ENDS),
    *(column.path for column in _COLUMNS if column.path),
]


def pick(names: str) -> list[Shown]:
    by_name = {column.name: column for column in _COLUMNS}
    return [by_name[name] for name in names.split()]


FULL = _COLUMNS
# A venue learns what became of its trades, but not the member's clients, people or free text.
FOR_VENUES = pick(
    "move business_date nature trade_date trade_id instrument side quantity price from_account to_account"
)
BRIEF = pick("business_date venue trade_id instrument side quantity from_account to_account")
WITH_REASON = [*BRIEF, *pick("reason")]


def move_rows(moves: models.QuerySet[Move], *further: str) -> models.QuerySet[Move, MoveRow]:
    return moves.order_by("business_date", "pk").values(*_FIELDS, *further)


def annex_table(columns: Sequence[Shown], moves: models.QuerySet[Move]) -> tuple[Sequence[Shown], Iterator[list[Any]]]:
    return columns, values(columns, move_rows(moves))


def letter_table(
    title: StrOrPromise, columns: Sequence[Shown], moves: models.QuerySet[Move], total: int
) -> LetterTable:
    first = list(move_rows(moves)[:MOST_ROWS]) if total else []
    return LetterTable.of(title, columns, values(columns, first), total)
