"""Staff verify the request and fix the day. The term runs from the business date of acceptance. [1.4.2.5]"""

from datetime import date

from django.utils.translation import gettext_lazy as _

from accounts.segments.sessions import business_date
from core import cases, formatting
from core.actors import Actor
from core.calendar.days import Calendar
from core.duties import Duty, require_duty
from core.errors import RuleError, require_reason
from core.transactions import writing
from operations.position_transfers import notices
from operations.position_transfers.models import GROUNDS, PROCEDURE, PositionTransfer
from operations.position_transfers.parameters import BOOKING_TERM
from operations.position_transfers.verification import require_passing


def current_day(transfer: PositionTransfer) -> date:
    return max(business_date(segment) for segment in transfer.segment_codes)


def next_day(transfer: PositionTransfer) -> date:
    return Calendar().add(current_day(transfer), 1)


def accept(actor: Actor, transfer: PositionTransfer, book_on: date | None = None) -> None:
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        cases.require_step(transfer, "accept")
        require_passing(transfer)
        today = current_day(transfer)
        deadline = Calendar().add(today, BOOKING_TERM.get())
        book_on = book_on or next_day(transfer)
        _check_day(transfer, book_on, deadline)
        cases.advance(actor, transfer, "accept", verified_on=today, book_on=book_on, deadline=deadline)
        notices.scheduled(transfer)


def reschedule(actor: Actor, transfer: PositionTransfer, book_on: date, reason: str) -> None:
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        cases.require_step(transfer, "reschedule")
        require_reason(reason)
        require_passing(transfer)
        _check_day(transfer, book_on, transfer.deadline or book_on)
        note = f"{formatting.day(book_on)}: {reason}"
        cases.advance(actor, transfer, "reschedule", note=note, book_on=book_on, failure="")
        notices.scheduled(transfer)


def ask_for_more(actor: Actor, transfer: PositionTransfer, reason: str) -> None:
    """After acceptance this reopens the verification, so the term starts anew when it is accepted again."""
    _send_back(actor, transfer, "ask", reason)


def refuse(actor: Actor, transfer: PositionTransfer, reason: str) -> None:
    _send_back(actor, transfer, "refuse", reason)


def recount_terms(actor: Actor) -> None:
    calendar = Calendar()
    for transfer in PositionTransfer.objects.filter(state__in=PositionTransfer.VERIFIED).order_by("pk"):
        if not (transfer.verified_on and transfer.book_on):
            continue
        deadline, book_on = calendar.add(transfer.verified_on, BOOKING_TERM.get()), transfer.book_on
        if book_on > current_day(transfer):
            open_day = book_on if calendar.is_business_day(book_on) else calendar.add(book_on, 1)
            book_on = min(open_day, _latest_day(transfer, deadline))
        moved = book_on != transfer.book_on
        if moved or deadline != transfer.deadline:
            cases.advance(actor, transfer, "recount", book_on=book_on, deadline=deadline)
        if moved:
            notices.scheduled(transfer)


def _latest_day(transfer: PositionTransfer, deadline: date) -> date:
    """Once the term has run out, the only day left is the next."""
    return next_day(transfer) if transfer.keeps_holder else max(deadline, next_day(transfer))


def _check_day(transfer: PositionTransfer, day: date, deadline: date) -> None:
    first, last = next_day(transfer), _latest_day(transfer, deadline)
    if first <= day <= last and Calendar().is_business_day(day):
        return
    days = {"first": formatting.day(first), "last": formatting.day(last)}
    if transfer.keeps_holder:
        message = _("With the same holder it is booked on the next business day, %(first)s.") % days
        raise RuleError("bad_booking_day", message, article=GROUNDS, field="book_on")
    message = _("Choose a business day from %(first)s to %(last)s.") % days
    raise RuleError("bad_booking_day", message, article=PROCEDURE, field="book_on")


def _send_back(actor: Actor, transfer: PositionTransfer, step: str, reason: str) -> None:
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        cases.require_step(transfer, step)
        require_reason(reason)
        notices.call_off(transfer)
        unverified = {"verified_on": None, "book_on": None, "deadline": None, "failure": ""}
        cases.advance(actor, transfer, step, note=reason, remark=reason, **unverified)
        notices.sent_back(transfer)
