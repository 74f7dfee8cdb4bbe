"""Sealing a day, and proving later that nothing in it has changed.

Rows are turned into text by the database, which is several times faster than building Python objects, in
a form that is the same on SQLite and on PostgreSQL.
"""

import hashlib
from itertools import chain
from typing import Any

from django.db import connection, models
from django.db.models.expressions import RawSQL

from accounts.segments.models import Session
from core import bulk
from core.audit.models import AuditEvent
from operations.journal.models import ClosingPosition, Entry, Move, Seal
from operations.trades.models import Trade

# The columns are listed, not read from the models, so that a column added later leaves old seals valid.
_HELD = "trade side member account party instrument quantity price"
_SEALED_COLUMNS = {
    Trade: "id venue trade_date reference instrument quantity price settlement_date buyer seller buyer_account "
    "seller_account extra_json batch",
    Move: "id kind at member reference trade side from_account from_party to_account to_party quantity reason "
    "needs_explanation actor_kind actor_label acting_for approved_by channel",
    Entry: f"id kind move {_HELD}",
    ClosingPosition: "id account instrument bought sold",
}


def seal(session: Session) -> Seal:
    previous = Seal.objects.order_by("pk").last()
    last_event_id = AuditEvent.objects.latest("pk").pk
    digest = digest_of(session, last_event_id, previous.digest if previous else "")
    return Seal.objects.create(session=session, last_event_id=last_event_id, digest=digest)


def digest_of(session: Session, last_event_id: int, previous_digest: str) -> str:
    # Each audit event's hash covers all the events before it.
    audit_hash = AuditEvent.objects.filter(pk=last_event_id).values_list("chain", flat=True).first()
    day, segment = session.business_date, session.segment_id
    digest = hashlib.sha256(f"{previous_digest}\n{segment}\n{day}\n{audit_hash}\n".encode())
    entries = Entry.objects.filter(business_date=day, segment=segment)
    # No index has the trades' date, so they are found by their numbers.
    numbers = entries.filter(kind=Entry.Kind.ACCEPTANCE).aggregate(first=models.Min("trade"), last=models.Max("trade"))
    for rows in (
        Trade.objects.filter(pk__range=(numbers["first"] or 0, numbers["last"] or 0), trade_date=day, segment=segment),
        Move.objects.filter(business_date=day, segment=segment),
        entries,
        ClosingPosition.objects.filter(business_date=day, account__segment=segment),
    ):
        digest.update(f"{rows.model._meta.model_name}\n".encode())
        _hash_rows(digest, rows)
    return digest.hexdigest()


def _hash_rows(digest: Any, rows: models.QuerySet[Any]) -> None:
    meta = rows.model._meta
    values = [value for name in _SEALED_COLUMNS[rows.model].split() for value in _values(meta.get_field(name))]
    # Both functions write a null as nothing.
    function = "format" if connection.vendor == "postgresql" else "printf"
    line = RawSQL(f"{function}(%s, {', '.join(values)})", [",".join(["%s"] * len(values))])
    for chunk in bulk.chunks(rows.order_by("pk").annotate(line=line).values_list("line")):
        digest.update("\n".join([*chain.from_iterable(chunk), ""]).encode())


def _values(field: Any) -> list[str]:
    column = f'{field.model._meta.db_table}."{field.column}"'
    if isinstance(field, models.DateTimeField):
        if connection.vendor == "postgresql":
            return [f"to_char({column} AT TIME ZONE 'UTC', 'YYYY-MM-DD HH24:MI:SS')"]
        return [f"substr({column}, 1, 19)"]
    if isinstance(field, models.BooleanField):
        return [f"CAST({column} AS INTEGER)"]
    if isinstance(field, models.CharField | models.TextField) and not field.choices:
        # The length keeps a comma inside free text from passing for the end of it.
        return [f"length({column})", column]
    return [column]
