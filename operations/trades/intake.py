"""The one door for trades, from a file, an upload or the API.

Rows are judged in order of arrival, in memory, and written a chunk at a time: the number of queries
depends on the chunks, never on the trades. A securities loan that passes is only set aside, as `pending`,
and comes through again once its balance and guarantees have been checked.
"""

import json
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.segments.models import SegmentCode
from core import bulk
from core.actors import SYSTEM, Actor, ActorKind
from core.audit import log
from core.duties import Duty, require_duty
from core.errors import NotAllowed, Problem, RowsRefused, RuleError
from core.features import collect
from core.loading import LoadResult
from core.tables.columns import Record, Row
from core.transactions import taking_trades, writing
from operations.equities import waiting
from operations.fxlimits.ledger import LimitLedger
from operations.journal.arrivals import Arrivals
from operations.journal.models import Entry, Part, Position
from operations.trades import notices
from operations.trades.acceptance import Rejected, Terms, first_difference, judge, read_terms
from operations.trades.directory import Directory
from operations.trades.finding import zeros_lost
from operations.trades.models import Batch, Cause, Rejection, Trade, bare

CHUNK = 5000
_TERMS_COLUMNS = [
    "instrument_id",
    "quantity",
    "price",
    "settlement_date",
    "buyer_id",
    "seller_id",
    "buyer_account",
    "seller_account",
    "extra_json",
]
_TRADE_COLUMNS = ["id", "batch_id", "venue_id", "trade_date", "reference", "bare_reference", "segment_id"]
_REJECTION_COLUMNS = ["batch_id", "row", "business_date", "venue_code", "reference", "cause", "field", "article"]
_ARTICLES = {SegmentCode.FX.value: "6.3.2.1", SegmentCode.EQUITIES.value: "4.2.2.1"}

Key = tuple[int | None, str, str]
# The number (none for a loan that is not accepted), the venue's id as it was sent, and the terms.
Known = dict[Key, tuple[int | None, str, Terms]]


@dataclass(frozen=True)
class Outcome:
    row: int
    status: str
    number: int | None = None
    cause: str = ""
    field: str = ""
    article: str = ""


def take_trades(actor: Actor, rows: Iterable[Row], report: Callable[[Outcome], None] | None = None) -> LoadResult:
    """A rejected trade is an outcome and is recorded. A malformed row refuses everything."""
    with taking_trades():
        if actor.kind != ActorKind.VENUE:
            require_duty(actor, Duty.OPERATIONS)
        intake = _Intake(actor, report)
        try:
            for chunk in bulk.batches(rows, CHUNK):
                intake.take(chunk)
        except RowsRefused as unreadable:
            intake.problems += unreadable.problems
        if intake.problems:
            raise RowsRefused(sorted(set(intake.problems), key=lambda problem: problem.row or 0))
        bulk.after_many(intake.counts["accepted"], Trade, Entry, Part)
        with writing():
            intake.finish()
        return LoadResult(intake.counts)


def take_checked_loan(record: Record) -> Outcome:
    """Judges a loan for the last time, and accepts it if it passes. The caller has authorised it."""
    outcomes: list[Outcome] = []
    with writing(pause_intake=True):
        intake = _Intake(SYSTEM, outcomes.append, loans_wait=False)
        intake.take([(1, record)])
        if intake.problems:
            raise RowsRefused(intake.problems)
        intake.finish()
    return outcomes[0]


class _Intake:
    def __init__(self, actor: Actor, report: Callable[[Outcome], None] | None, *, loans_wait: bool = True) -> None:
        self.actor, self.report = actor, report
        self.kind_that_waits = "loan" if loans_wait else None
        self.known_loans: Known = waiting.loans_holding_a_key() if loans_wait else {}
        self.directory, self.limits, self.arrivals = Directory(), LimitLedger(), Arrivals()
        self.next_number = bulk.last_id(Trade) + 1
        self.batch = Batch.objects.create(first_number=self.next_number, **log.authorship(actor))
        self.counts: Counter[str] = Counter()
        self.problems: list[Problem] = []
        # Members with a side that named an account that could not take it.
        self.diverted: set[tuple[int, str]] = set()
        self._trades: list[tuple[Any, ...]] = []
        self._rejections: list[tuple[Any, ...]] = []
        self._loans: list[tuple[Any, ...]] = []

    def take(self, chunk: list[Row]) -> None:
        self.directory.learn_accounts_of(record[side] for _row, record in chunk for side in ("buyer", "seller"))
        known = self.known_loans | self._already_accepted(chunk)
        for row, record in chunk:
            try:
                status, number = self._take_one(record, known)
            except Rejected as rejected:
                self._reject(row, record, rejected)
            except RuleError as error:
                self.problems.append(Problem.from_error(error, row))
            else:
                self.counts[status] += 1
                if self.report:
                    self.report(Outcome(row, status, number))
        if len(self.problems) >= RowsRefused.MOST_PROBLEMS:
            raise RowsRefused(self.problems)
        bulk.insert(Trade, _TRADE_COLUMNS + _TERMS_COLUMNS, self._trades)
        bulk.insert(Rejection, [*_REJECTION_COLUMNS, "sent_json"], self._rejections)
        self.arrivals.write_rows()
        waiting.write_loans(self.batch, _TERMS_COLUMNS, self._loans)
        self._trades, self._rejections, self._loans = [], [], []

    def _take_one(self, record: Record, known: Known) -> tuple[str, int | None]:
        if self.actor.venue_code and record["venue"] not in (None, self.actor.venue_code):
            raise NotAllowed("other_venue", _("A venue can send only its own trades."), field="venue")
        terms = read_terms(record, self.directory)
        reference, day = record["trade_id"], record["trade_date"].isoformat()
        venue = self.directory.venues.get(record["venue"])
        key = (venue.id if venue else None, day, bare(reference))
        if key in known:
            return "repeated", _repeat(reference, terms, *known[key])
        instrument, buy, sell = judge(record, terms, self.directory, self.limits)
        number, segment = self.next_number, instrument.segment_id
        if instrument.kind == self.kind_that_waits:
            known[key] = self.known_loans[key] = (None, reference, terms)
            self._loans.append((*key, reference, segment, *terms))
            return "pending", None
        self.next_number += 1
        known[key] = (number, reference, terms)
        self._trades.append((number, self.batch.id, key[0], day, reference, key[2], segment, *terms))
        for side, (account, party_id, diverted) in (("buy", buy), ("sell", sell)):
            self.arrivals.add(
                segment,
                day,
                number,
                side,
                account.member_id,
                account.id,
                party_id,
                instrument.id,
                terms.quantity,
                terms.price,
            )
            if diverted:
                self.diverted.add((account.member_id, segment))
        return "accepted", number

    def _already_accepted(self, chunk: list[Row]) -> Known:
        keyed = [record for _row, record in chunk if record["trade_id"] and record["trade_date"]]
        if not keyed:
            return {}
        days = {record["trade_date"] for record in keyed}
        found = bulk.look_up(
            f"SELECT id, venue_id, trade_date, reference, bare_reference, {', '.join(_TERMS_COLUMNS)} "
            f"FROM {Trade._meta.db_table} WHERE trade_date BETWEEN %s AND %s",
            "bare_reference",
            {bare(record["trade_id"]) for record in keyed},
            [min(days).isoformat(), max(days).isoformat()],
        )
        known: Known = {}
        for number, venue_id, day, reference, bare_reference, *stored in found:
            stored[3] = stored[3] and str(stored[3])
            known[venue_id, str(day), bare_reference] = (number, reference, Terms(*stored))
        return known

    def _reject(self, row: int, record: Record, rejected: Rejected) -> None:
        instrument = self.directory.instruments.get(record["instrument"])
        segment = instrument.segment_id if instrument else None
        article, cause = _ARTICLES.get(segment or "", ""), str(rejected.cause)
        sent = {name: str(value) for name, value in record.items() if value is not None}
        self._rejections.append(
            (
                self.batch.pk,
                row,
                self.directory.business_date(segment).isoformat(),
                record["venue"] or "",
                record["trade_id"] or "",
                cause,
                rejected.field,
                article,
                json.dumps(sent, ensure_ascii=False),
            )
        )
        self.counts["rejected"] += 1
        if self.report:
            self.report(Outcome(row, "rejected", None, cause, rejected.field, article))

    def finish(self) -> None:
        self.arrivals.write_positions()
        bulk.after_many(self.counts["accepted"], Position)
        self.limits.save()
        log.record(self.actor, "trades.received", _("Trades received"), self.batch, detail=dict(self.counts))
        codes = {pk: code for code, pk in self.directory.member_ids.items()}
        for segment, member_ids in sorted(self.arrivals.members.items()):
            members = [codes[pk] for pk in member_ids]
            log.record(
                self.actor, "trades.accepted", _("Trades accepted"), self.batch, members=members, segment=segment
            )
        if self.counts["pending"]:
            waiting.ask_for_balances(self.batch)
        if self.counts["rejected"]:
            notices.tell_venues(self.batch)
        for member_id, segment in sorted(self.diverted):
            notices.tell_of_diversion(self.batch, member_id, segment)
        for follow_up in collect("routine", "AFTER_INTAKE") if self.counts["accepted"] else ():
            follow_up(self.actor, self.batch)


def _repeat(reference: str, terms: Terms, number: int | None, accepted_reference: str, accepted: Terms) -> int | None:
    if reference != accepted_reference:
        raise zeros_lost(reference, accepted_reference)
    if field := first_difference(terms, accepted):
        raise Rejected(Cause.CONFLICTING_DUPLICATE, field)
    return number
