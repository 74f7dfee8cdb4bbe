"""The annulment of a trade, from the venue's request to X. [4.2.3.1–4.2.3.5, 6.3.3.1]

The venue asks, the chamber says whether it may proceed, and the venue then sends the annulment. What FX
puts in between is in `fx.py`. Every step pauses the intake, since it may free a limit or a loan's key.
"""

from datetime import date
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.registry.models import Account, AccountType
from accounts.segments.models import SegmentCode, Session
from core import cases
from core.actors import SYSTEM, Actor, ActorKind
from core.audit import log
from core.duties import Duty, require_duty
from core.errors import Conflict, NotAllowed, RuleError
from core.tables.columns import Record
from core.transactions import rehearsal, writing
from operations.annulments import corrections, notices
from operations.annulments.bars import bar_to, require_no_bar
from operations.annulments.models import AnnulmentCase, Bar
from operations.annulments.reversal import reverse_trade
from operations.equities import legs, loans
from operations.equities.models import Instruction, Leg, Loan
from operations.fxlimits.services import set_in_netting
from operations.journal.models import Entry
from operations.trades.finding import find_trade
from operations.trades.models import Trade

State = AnnulmentCase.State


def require_venue(actor: Actor, code: str) -> None:
    """The trade's own venue, or operations staff on its word. [4.2.3.1, 6.3.3.1]"""
    if actor.kind != ActorKind.VENUE:
        require_duty(actor, Duty.OPERATIONS)
    elif actor.venue_code != code:
        raise NotAllowed("other_venue", _("A venue can annul only its own trades."), field="venue")


def request_annulment(actor: Actor, key: Record, reason: str = "", correction: Record | None = None) -> AnnulmentCase:
    """The answer is the case's state: a request that the rules bar is kept, as refused.

    The same request again gives the same case.
    """
    with writing(pause_intake=True):
        subject = _find(actor, key)
        changes = "" if correction is None else corrections.checked_changes(subject, correction)
        if case := _standing_case(subject):
            if case.changes_json != changes:
                message = _("%(case)s already covers this trade, on other terms.") % {"case": case}
                raise Conflict("already_requested", message, article=case.article)
            return case
        bar = bar_to(subject)
        if bar and (refused := subject.annulment_cases.filter(cause=bar, changes_json=changes).last()):
            return refused
        case = _open(actor, subject, reason, changes)
        if bar:
            end(SYSTEM, case, "bar", cause=bar)
        else:
            _start(actor, case)
        return case


def annul(actor: Actor, case: AnnulmentCase) -> AnnulmentCase:
    """The venue sends the annulment that the chamber allowed. The same again is ignored."""
    with writing(pause_intake=True):
        require_venue(actor, case.venue.code)
        case.refresh_from_db()
        if case.state != State.DONE:
            cases.require_step(case, "annul")
            require_no_bar(case.subject)
            _carry_out(actor, case)
        return case


def annul_by_key(actor: Actor, key: Record) -> str:
    """The venue's annulment, checked and booked in one step, with or without an earlier request.

    In FX the chamber's assessment and the members' confirmations come first. Assumed: an operator who
    loads the venue's file answers for their having been given.
    """
    with writing(pause_intake=True):
        subject = _find(actor, key)
        case = _standing_case(subject)
        if case and case.state == State.DONE:
            return "repeated"
        require_no_bar(subject)
        case = case or _open(actor, subject, "", "")
        if case.is_fx and actor.is_trusted and not case.is_correction and case.allows("vouch"):
            cases.advance(actor, case, "vouch")
        elif case.state == State.RECEIVED and not case.is_fx and not _is_settling(subject):
            cases.advance(SYSTEM, case, "allow")
        if case.state != State.ALLOWED:
            raise _not_yet_allowed(case)
        _carry_out(actor, case)
        return "applied"


def withdraw(actor: Actor, case: AnnulmentCase) -> None:
    with writing(pause_intake=True):
        require_venue(actor, case.venue.code)
        end(actor, case, "withdraw")


def allow(case: AnnulmentCase) -> None:
    cases.advance(SYSTEM, case, "allow")
    notices.tell_venue(case)


def end(actor: Actor, case: AnnulmentCase, step: str, **changes: Any) -> None:
    """Ends a case with no annulment. The trade goes back to netting, or to Deceval to settle. [4.2.3.2]"""
    cases.require_step(case, step)
    left_netting = case.is_fx and case.state in (State.CONFIRMING, State.ALLOWED)
    cases.advance(actor, case, step, deadline=None, **changes)
    if case.trade and left_netting:
        set_in_netting(case.trade, True)
        notices.back_in_netting(case)
    leg = legs.first_leg(case.trade) if case.trade else None
    if leg and leg.state in Leg.UNDER_ANNULMENT:
        state = Leg.State.SETTLING if leg.state == Leg.State.QUERIED else Leg.State.PENDING
        legs.set_state(leg, state, Instruction.Kind.SETTLE)
    if case.state != State.WITHDRAWN:
        notices.tell_venue(case)


def follow_deceval(_actor: Actor, leg: Leg) -> None:
    """Deceval has reported on a leg that an annulment was holding or querying. [4.2.3.2]"""
    case = AnnulmentCase.objects.get(trade=leg.trade_id, state__in=AnnulmentCase.LIVE)
    if leg.state == Leg.State.SETTLED:
        end(SYSTEM, case, "bar", cause=Bar.ALREADY_SETTLED)
    elif leg.state == Leg.State.HELD:
        allow(case)
    else:
        _query(case, leg)
        notices.tell_venue(case)


def refuse_repriced(segment: str) -> None:
    """After a close-out, tells the venue at once of each request that can no longer proceed."""
    for case in AnnulmentCase.objects.filter(segment=segment, state__in=AnnulmentCase.LIVE).order_by("pk"):
        if bar_to(case.subject) == Bar.REPRICED:
            end(SYSTEM, case, "bar", cause=Bar.REPRICED)


def lapse_at_close(_actor: Actor, session: Session) -> None:
    _lapse(segment=session.segment_id, deadline__lte=session.business_date)


def lapse_before_publication(_actor: Actor, settlement_date: date) -> None:
    """A trade that is not annulled by then must be in the obligations. [6.3.3.1]"""
    _lapse(segment=SegmentCode.FX, deadline=settlement_date)


def _lapse(**which: Any) -> None:
    with writing(pause_intake=True):
        for case in AnnulmentCase.objects.filter(state__in=AnnulmentCase.LIVE, **which).order_by("pk"):
            end(SYSTEM, case, "lapse", cause=Bar.NOT_SENT)


def record_in_private(actor: Actor, case: AnnulmentCase, note: str) -> None:
    """Free text may name the other side, so it stays out of the history that all the members share."""
    if note:
        log.record(actor, "annulmentcase.reason", _("Reason recorded"), case, note=note)


def _find(actor: Actor, key: Record) -> Trade | Loan:
    require_venue(actor, key["venue"])
    named = (key["venue"], key["trade_date"], key["trade_id"])
    try:
        return find_trade(*named)
    except RuleError as error:
        loan = loans.latest_loan(*named) if error.code == "unknown_trade" else None
        if loan is None:
            raise
    if loan.state == Loan.State.REJECTED:
        message = _("That securities loan was rejected, so there is nothing to annul.")
        raise Conflict("loan_rejected", message, article="4.2.3.3", field="trade_id")
    return loan


def _standing_case(subject: Trade | Loan) -> AnnulmentCase | None:
    return subject.annulment_cases.filter(state__in=[*AnnulmentCase.LIVE, State.DONE]).first()


def _open(actor: Actor, subject: Trade | Loan, reason: str, changes: str) -> AnnulmentCase:
    case = AnnulmentCase.objects.create(
        **{"loan" if isinstance(subject, Loan) else "trade": subject},
        kind=AnnulmentCase.Kind.CORRECTION if changes else AnnulmentCase.Kind.ANNULMENT,
        venue=subject.venue,
        trade_date=subject.trade_date,
        reference=subject.reference,
        segment_id=subject.segment_id,
        instrument=subject.instrument,
        deadline=subject.settlement_date if subject.segment_id == SegmentCode.FX else subject.trade_date,
        reason=reason,
        changes_json=changes,
    )
    case.members.add(*_concerned(subject))
    cases.record_opening(actor, case, _("The venue's request was received"))
    record_in_private(actor, case, reason)
    return case


def _concerned(subject: Trade | Loan) -> set[int]:
    """Assumed: both members, any member now holding a part, and their clearing members."""
    if isinstance(subject, Trade):
        accepted = subject.entries.filter(kind=Entry.Kind.ACCEPTANCE)
        accounts = Account.objects.filter(
            Q(pk__in=accepted.values("account")) | Q(pk__in=subject.parts.values("account"))
        )
    else:
        named = [_account_for(subject, subject.buyer, subject.buyer_account)]
        named.append(_account_for(subject, subject.seller, subject.seller_account))
        accounts = Account.objects.filter(pk__in=named)
    return {pk for pair in accounts.values_list("member", "clearing_member") for pk in pair}


def _account_for(loan: Loan, member: Member, code: str) -> int:
    accounts = member.accounts.filter(segment=loan.segment_id)
    return (accounts.filter(code=code).first() or accounts.get(type=AccountType.DAILY)).pk


def _start(actor: Actor, case: AnnulmentCase) -> None:
    if case.trade is None:
        # A waiting loan is excluded first, and only then is the venue told. [4.2.3.3]
        cases.advance(SYSTEM, case, "allow")
        _carry_out(actor, case)
        return
    if case.is_correction:
        # Nobody should be asked to assess or confirm a correction that the intake would reject.
        with rehearsal():
            reverse_trade(actor, case.trade)
            corrections.take_new_trade(actor, case)
    leg = legs.first_leg(case.trade)
    if case.is_fx:
        cases.advance(SYSTEM, case, "assess")
    elif leg and leg.state == Leg.State.SETTLING:
        _query(case, leg)
    else:
        if leg:
            legs.set_state(leg, Leg.State.HELD, Instruction.Kind.HOLD)
        allow(case)


def _query(case: AnnulmentCase, leg: Leg) -> None:
    legs.set_state(leg, Leg.State.QUERIED, Instruction.Kind.QUERY)
    cases.advance(SYSTEM, case, "query")


def _is_settling(subject: Trade | Loan) -> bool:
    leg = legs.first_leg(subject) if isinstance(subject, Trade) else None
    return leg is not None and leg.state == Leg.State.SETTLING


def _not_yet_allowed(case: AnnulmentCase) -> Conflict:
    if case.is_fx:
        message = _("In FX, the chamber assesses the request and both members confirm before the annulment is sent.")
        return Conflict("not_yet_allowed", message, article=case.article, field="trade_id")
    message = _(
        "Deceval is settling it. Request the annulment, and wait for Deceval to say that nothing was delivered."
    )
    return Conflict("deceval_is_settling", message, article=case.article, field="trade_id")


def _carry_out(actor: Actor, case: AnnulmentCase) -> None:
    subject = case.subject
    if isinstance(subject, Loan):
        loans.exclude(actor, subject, for_correction=case.is_correction)
    else:
        # Parts may have gone to other members since the request.
        case.members.add(*_concerned(subject))
        reverse_trade(actor, subject, case.number)
        summary = _("Trade annulled")
        log.record(actor, "trade.annulled", summary, subject, members=case.audience(), segment=case.segment_id)
    link = corrections.take_new_trade(actor, case) if case.is_correction else {}
    cases.advance(actor, case, "annul", deadline=None, **link)
    notices.give_notice(case)
