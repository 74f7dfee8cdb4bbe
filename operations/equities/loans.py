"""A securities loan's way to acceptance: the lender's balance, then the borrower's guarantees. [4.2.2.1, 4.2.3.3]"""

import json
from datetime import date

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.segments.models import Session
from core import bulk, cases
from core.actors import SYSTEM, Actor
from core.audit import log
from core.duties import Duty, require_duty
from core.errors import Conflict, RuleError
from core.tables.columns import Record
from core.transactions import writing
from operations.equities.instructions import instruct
from operations.equities.models import Instruction, Loan, record_of
from operations.trades.finding import zeros_lost
from operations.trades.intake import take_checked_loan
from operations.trades.models import Batch, Cause, Rejection, Trade, bare
from operations.trades.notices import tell_venues

ARTICLE = "4.2.2.1"


def latest_loan(venue: str, trade_date: date, reference: str) -> Loan | None:
    """A loan that is sent again after its exclusion or rejection is a new one with the same key."""
    loan = Loan.objects.filter(venue__code=venue, trade_date=trade_date, bare_reference=bare(reference)).last()
    if loan and loan.reference != reference:
        raise zeros_lost(reference, loan.reference)
    return loan


def sendings(loan: Loan) -> QuerySet[Loan]:
    """The loan, and those sent before it with the same key."""
    return Loan.objects.filter(venue=loan.venue_id, trade_date=loan.trade_date, bare_reference=loan.bare_reference)


def may_be_an_old_row(loan: Loan) -> Conflict:
    message = _(
        "This row was already loaded for an earlier sending of the loan, and may be a repeat. "
        "Remove it. If it is meant for %(number)s, record it by hand."
    )
    return Conflict("may_be_a_repeat", message % {"number": loan.number}, article="4.2.3.3", field="trade_id")


def find_loan(record: Record) -> Loan:
    if loan := latest_loan(record["venue"], record["trade_date"], record["trade_id"]):
        return loan
    message = _("No securities loan has that venue, date and id. Check its key.")
    raise RuleError("unknown_loan", message, field="trade_id")


def take_balance(actor: Actor, loan: Loan, *, is_enough: bool) -> None:
    """Deceval's answer. The caller has authorised it."""
    if is_enough:
        cases.advance(actor, loan, "confirm_balance")
    else:
        cases.advance(actor, loan, "deny_balance", cause=Cause.NO_BALANCE)
        _record_rejections(actor, [loan], Cause.NO_BALANCE, "seller")


def confirm_guarantees(actor: Actor, loan: Loan) -> Loan:
    """The last check. The loan goes through the intake again, since anything may have changed meanwhile."""
    with writing(pause_intake=True):
        require_duty(actor, Duty.RISK)
        cases.advance(actor, loan, "confirm_guarantees")
        outcome = take_checked_loan(record_of(loan))
        if outcome.number:
            cases.advance(SYSTEM, loan, "accept", trade_id=outcome.number)
        else:
            _release(Loan.objects.filter(pk=loan.pk))
            cases.advance(SYSTEM, loan, "reject", cause=outcome.cause)
        return loan


def deny_guarantees(actor: Actor, loan: Loan, reason: str = "") -> None:
    with writing(pause_intake=True):
        require_duty(actor, Duty.RISK)
        cases.require_step(loan, "deny_guarantees")
        _release(Loan.objects.filter(pk=loan.pk))
        cases.advance(actor, loan, "deny_guarantees", cause=Cause.LIMIT_EXCEEDED)
        if reason:
            # It is about the borrower's guarantees, so the lender does not see it.
            summary, members = _("Reason recorded"), [loan.buyer.code]
            log.record(actor, "loan.reason", summary, loan, members=members, segment=loan.segment_id, note=reason)
        _record_rejections(actor, [loan], Cause.LIMIT_EXCEEDED, "buyer")


def decide_guarantees(actor: Actor, record: Record) -> str:
    """A row of the risk desk's file."""
    with writing(pause_intake=True):
        require_duty(actor, Duty.RISK)
        loan, step = find_loan(record), "confirm_guarantees" if record["sufficient"] else "deny_guarantees"
        decided = [each for each in sendings(loan) if log.history(each).filter(action=f"loan.{step}").exists()]
        if decided and (loan in decided or not loan.allows(step)):
            return "repeated"
        if decided:
            raise may_be_an_old_row(loan)
        (confirm_guarantees if record["sufficient"] else deny_guarantees)(actor, loan)
        return "accepted" if loan.state == Loan.State.ACCEPTED else "rejected"


def exclude(actor: Actor, loan: Loan, *, for_correction: bool) -> None:
    """The venue's annulment of a loan that is not yet accepted. The caller has authorised it. [4.2.3.3]"""
    _release(Loan.objects.filter(pk=loan.pk))
    cases.advance(actor, loan, "replace" if for_correction else "exclude")


def reject_still_waiting(_actor: Actor, session: Session) -> None:
    """Assumed: a loan whose checks are not done when acceptance closes is rejected, as outside the session."""
    waiting = Loan.objects.filter(segment=session.segment_id, state__in=Loan.WAITING)
    if loans := list(waiting.select_related("venue", "instrument", "buyer", "seller").order_by("pk")):
        _release(waiting)
        waiting.update(state=Loan.State.REJECTED, cause=Cause.OUTSIDE_SESSION)
        _record_rejections(SYSTEM, loans, Cause.OUTSIDE_SESSION, "trade_date")
        members = {code for loan in loans for code in loan.audience()}
        summary = _("Loans still waiting when acceptance closed were rejected")
        log.record(SYSTEM, "loans.timed_out", summary, session, members=members, segment=session.segment_id)


def _release(loans: QuerySet[Loan]) -> None:
    """Undoes whatever Deceval is doing for loans that are about to leave the system."""
    instruct(Instruction.Kind.END_CHECK, loans.filter(state=Loan.State.BALANCE))
    instruct(Instruction.Kind.UNBLOCK, loans.filter(state=Loan.State.GUARANTEES))


def _record_rejections(actor: Actor, loans: list[Loan], cause: str, field: str) -> None:
    """As any rejected trade is: listed, exported, and told to its venue. [4.2.2.1]"""
    batch = Batch.objects.create(first_number=bulk.last_id(Trade) + 1, **log.authorship(actor))
    Rejection.objects.bulk_create(
        Rejection(
            batch=batch,
            row=row,
            business_date=loan.trade_date,
            venue_code=loan.venue.code,
            reference=loan.reference,
            cause=cause,
            field=field,
            article=ARTICLE,
            sent_json=json.dumps({name: str(value) for name, value in record_of(loan).items() if value is not None}),
        )
        for row, loan in enumerate(loans, 1)
    )
    detail = {"cause": str(cause), "loans": [loan.number for loan in loans]}
    log.record(actor, "loans.rejected", _("Securities loans rejected"), batch, detail=detail)
    tell_venues(batch)
