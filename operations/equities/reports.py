"""Deceval's status reports, by API, by file or from staff.

A day's file may settle a million cash trades, so rows are judged in memory and written a chunk at a time.
Only a loan's balance and a leg under annulment, both rare, are handled one by one.

A loan that is sent again, or a leg that goes back to Deceval, can rightly get the same status twice. Only
Deceval's id tells that from an old file loaded again, so such a report is refused unless it has one.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import cache

from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.segments.sessions import require_open_session
from core import bulk, clock, formatting
from core.actors import Actor
from core.audit import log
from core.errors import Conflict, Problem, RowsRefused, RuleError
from core.features import collect
from core.loading import LoadResult
from core.tables.columns import Record, Row
from core.transactions import writing
from operations.equities import early, loans
from operations.equities.instructions import instruct, require_depository
from operations.equities.models import DecevalReport, Instruction, Leg, LegKind, Loan
from operations.journal.booking import cancel_claims
from operations.journal.models import Part
from operations.journal.setwise import end_parts
from operations.trades.finding import zeros_lost
from operations.trades.models import bare

CHUNK = 5000
Status, State = DecevalReport.Status, Leg.State
_BALANCE = (Status.BALANCE_CONFIRMED, Status.BALANCE_SHORT)
# (state of the leg, report): the state that follows.
_NEXT: dict[tuple[str, str], str] = {
    (State.PENDING, Status.SETTLING): State.SETTLING,
    # The chamber's hold crossed with Deceval's start, so the delivery must be queried after all.
    (State.HELD, Status.SETTLING): State.QUERIED,
    (State.QUERIED, Status.NOT_DELIVERED): State.HELD,
    **{(state, Status.SETTLED): State.SETTLED for state in Leg.OPEN},
}


@dataclass
class _Known:
    pk: int
    trade: int
    reference: str
    segment: str
    kind: str
    state: str
    due_date: date | None
    # (status, Deceval's id or "")
    reported: set[tuple[str, str]] = field(default_factory=set)


def take_reports(actor: Actor, rows: Iterable[Row], *, known_to_be_new: bool = False) -> LoadResult:
    """All or nothing. A report heard before is ignored, and one out of order refuses them all."""
    with writing(pause_intake=True):
        require_depository(actor)
        reader = _Reader(actor, known_to_be_new)
        try:
            for chunk in bulk.batches(rows, CHUNK):
                reader.take(chunk)
        except RowsRefused as unreadable:
            reader.problems += unreadable.problems
        if reader.problems:
            raise RowsRefused(sorted(set(reader.problems), key=lambda problem: problem.row or 0))
        reader.finish()
        return LoadResult(reader.counts)


def report(actor: Actor, subject: Leg | Loan, status: str) -> None:
    """One report, as staff record it on Deceval's word."""
    terms = subject.trade if isinstance(subject, Leg) else subject
    key = {"venue": terms.venue.code, "trade_date": terms.trade_date, "trade_id": terms.reference}
    with writing(pause_intake=True):
        if isinstance(subject, Loan) and loans.find_loan(key) != subject:
            raise _out_of_order(subject.get_state_display())
        report_one(actor, key | {"status": status, "leg": getattr(subject, "kind", None)}, known_to_be_new=True)


def report_one(actor: Actor, record: Record, *, known_to_be_new: bool = False) -> LoadResult:
    try:
        return take_reports(actor, [(1, record)], known_to_be_new=known_to_be_new)
    except RowsRefused as refused:
        raise RuleError(refused.code, refused.message, article=refused.article, field=refused.field) from None


class _Reader:
    def __init__(self, actor: Actor, known_to_be_new: bool) -> None:
        self.actor, self.known_to_be_new = actor, known_to_be_new
        self.session = cache(require_open_session)
        self.counts: Counter[str] = Counter()
        self.problems: list[Problem] = []
        self.delivered: dict[str, set[int]] = defaultdict(set)
        self._heard: list[tuple[int, str, str]] = []
        self._changed: dict[int, _Known] = {}

    def take(self, chunk: list[Row]) -> None:
        known = _legs_named(chunk)
        for row, record in chunk:
            try:
                outcome = self._balance(record) if record["status"] in _BALANCE else self._delivery(record, known)
            except RuleError as error:
                self.problems.append(Problem.from_error(error, row))
            else:
                self.counts[outcome] += 1
        if len(self.problems) >= RowsRefused.MOST_PROBLEMS:
            raise RowsRefused(self.problems)
        self._write()

    def _balance(self, record: Record) -> str:
        loan, status, report_id = loans.find_loan(record), record["status"], record.get("report_id") or ""
        reported = set(DecevalReport.objects.filter(loan__in=loans.sendings(loan)).values_list("status", "report_id"))
        applies = loan.state == Loan.State.BALANCE
        is_repeat = self._is_repeat(reported, status, report_id, applies=applies)
        if not (is_repeat or applies):
            raise _out_of_order(loan.get_state_display())
        if not is_repeat or (report_id and (status, report_id) not in reported):
            loan.reports.create(status=status, report_id=report_id, **log.authorship(self.actor))
        if is_repeat:
            return "repeated"
        loans.take_balance(self.actor, loan, is_enough=status == Status.BALANCE_CONFIRMED)
        return "applied"

    def _is_repeat(self, reported: set[tuple[str, str]], status: str, report_id: str, *, applies: bool) -> bool:
        """`applies` says whether the report would change anything now."""
        # A spreadsheet drops an id's leading zeros, which must not make an old report look new.
        same_id = {heard for heard, known in reported if known and report_id and bare(known) == bare(report_id)}
        if status in same_id:
            return True
        if same_id:
            message = _("Report %(id)s is already recorded for this trade, with another status.") % {"id": report_id}
            raise Conflict("conflicting_duplicate", message, field="report_id")
        if all(status != known for known, _id in reported):
            return False
        if applies and not (report_id or self.known_to_be_new):
            message = _(
                "Deceval already reported this, before the trade was sent to it again. If this is that old report, "
                "remove it. If it is a new one, give its id."
            )
            raise Conflict("may_be_a_repeat", message, field="report_id")
        return not applies

    def _delivery(self, record: Record, known: dict[tuple[str, date, str], dict[str, _Known]]) -> str:
        legs, status = known.get((record["venue"], record["trade_date"], bare(record["trade_id"]))), record["status"]
        leg = _choose(legs, record)
        following, report_id = _NEXT.get((leg.state, status)), record.get("report_id") or ""
        # A held leg has not gone back to Deceval, so with no id its second "settling" is the first one again.
        applies = following is not None and (leg.state != State.HELD or bool(report_id) or self.known_to_be_new)
        if self._is_repeat(leg.reported, status, report_id, applies=applies):
            if report_id and (status, report_id) not in leg.reported:
                # Its id is kept, so that it is still known once the leg has gone back.
                self._hear(leg, status, report_id)
            return "repeated"
        if following is None:
            raise _out_of_order(State(leg.state).label)
        if legs and leg.kind == LegKind.CLOSING and legs[LegKind.OPENING].state != State.SETTLED:
            raise Conflict("out_of_order", _("The opening leg has not settled. Report that first."), field="leg")
        today = self.session(leg.segment).business_date
        if status == Status.SETTLED and leg.due_date and leg.due_date > today:
            message = _("It is not due until %(date)s, so it cannot have settled.")
            raise Conflict("not_due", message % {"date": formatting.day(leg.due_date)}, field="status")
        concerns_annulment = leg.state in Leg.UNDER_ANNULMENT
        leg.state = following
        self._changed[leg.pk] = leg
        self._hear(leg, status, report_id)
        if concerns_annulment:
            self._write()
            for follow in collect("routine", "ON_HELD_LEG_REPORTED"):
                follow(self.actor, Leg.objects.get(pk=leg.pk))
        return "applied"

    def _hear(self, leg: _Known, status: str, report_id: str) -> None:
        leg.reported.add((status, report_id))
        self._heard.append((leg.pk, str(status), report_id))

    def _write(self) -> None:
        author, at = log.authorship(self.actor), bulk.stored(clock.now())
        reports = [(*heard, at, *author.values()) for heard in self._heard]
        bulk.insert(DecevalReport, ["leg_id", "status", "report_id", "at", *author], reports)
        changed: dict[tuple[str, str, str], list[_Known]] = defaultdict(list)
        for leg in self._changed.values():
            changed[leg.segment, leg.kind, leg.state].append(leg)
        self._heard, self._changed = [], {}
        for (segment, _kind, state), legs in changed.items():
            settled_on = self.session(segment).business_date if state == State.SETTLED else None
            Leg.objects.filter(pk__in=[leg.pk for leg in legs]).update(state=state, settled_on=settled_on)
        for (segment, kind, state), legs in changed.items():
            if state == State.SETTLED:
                self._follow_settlement(segment, kind, [leg.trade for leg in legs])

    def _follow_settlement(self, segment: str, kind: str, trades: list[int]) -> None:
        parts = Part.objects.filter(trade__in=trades)
        self.delivered[segment].update(parts.values_list("member", flat=True).distinct())
        if kind == LegKind.OPENING:
            closing = Leg.objects.filter(trade__in=trades, kind=LegKind.CLOSING, state=State.PENDING)
            instruct(Instruction.Kind.SETTLE, closing)
            return
        cancel_claims(self.actor, parts)
        end_parts(self.session(segment), parts)
        early.lapse_requests(trade__in=trades)

    def finish(self) -> None:
        if self.counts["applied"]:
            log.record(self.actor, "deceval.reported", _("Deceval's reports received"), detail=dict(self.counts))
        for segment, member_ids in sorted(self.delivered.items()):
            members = Member.objects.filter(pk__in=member_ids).values_list("code", flat=True)
            summary, session = _("Deceval reported deliveries settled"), self.session(segment)
            log.record(self.actor, "deceval.settled", summary, session, members=members, segment=segment)


def _legs_named(chunk: list[Row]) -> dict[tuple[str, date, str], dict[str, _Known]]:
    legs = Leg.objects.filter(
        trade__bare_reference__in={bare(record["trade_id"]) for _row, record in chunk},
        trade__trade_date__in={record["trade_date"] for _row, record in chunk},
    )
    known: dict[tuple[str, date, str], dict[str, _Known]] = defaultdict(dict)
    for venue, day, status, report_id, *columns in legs.values_list(
        *("trade__venue__code", "trade__trade_date", "reports__status", "reports__report_id"),
        *("pk", "trade", "trade__reference", "segment", "kind", "state", "due_date"),
    ):
        leg = _Known(*columns)
        known[venue, day, bare(leg.reference)].setdefault(leg.kind, leg).reported.add((status, report_id))
    return known


def _choose(legs: dict[str, _Known] | None, record: Record) -> _Known:
    if not legs:
        message = _("No accepted cash trade, repo or loan has that venue, date and id. Check its key.")
        raise RuleError("unknown_trade", message, field="trade_id")
    leg = legs.get(record.get("leg") or LegKind.SINGLE)
    if leg is None:
        message = _("For a repo or loan, say which leg: opening or closing. For a cash trade, leave it empty.")
        raise RuleError("wrong_leg", message, field="leg")
    if leg.reference != record["trade_id"]:
        raise zeros_lost(record["trade_id"], leg.reference)
    return leg


def _out_of_order(state: object) -> Conflict:
    message = _("This report cannot follow the current state, “%(state)s”. Check it with Deceval.")
    return Conflict("out_of_order", message % {"state": state}, field="status")
