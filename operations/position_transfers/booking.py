"""Booking Z: every position, at the previous close, in all the request's segments or in none. [1.4.2.4, 1.4.2.5]"""

import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import count

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.segments.models import Session
from accounts.segments.sessions import previous_session
from core import cases, formatting
from core.actors import SYSTEM, Actor
from core.audit import log
from core.calendar.days import Calendar
from core.duties import Duty, require_duty
from core.errors import Conflict, RuleError
from core.transactions import writing
from operations.account_closing.services import close_place, parts_in
from operations.charges.models import Concept
from operations.charges.services import record_charge
from operations.instruments.services import prices_on
from operations.journal.booking import book, cancel_claims
from operations.journal.models import Entry
from operations.position_transfers import notices
from operations.position_transfers.models import GROUNDS, PROCEDURE, BookedLine, Origin, PositionTransfer
from operations.position_transfers.sharing import Line, destinations_of, plan, size, spread
from operations.position_transfers.verification import require_passing, resolve
from operations.trades.models import Trade

logger = logging.getLogger(__name__)


def book_due(_actor: Actor, session: Session) -> None:
    """As the last of a request's segments opens. Whatever goes wrong, the day still opens."""
    for transfer in _due(session):
        if not (sessions := _open_sessions(transfer)):
            continue
        try:
            with transaction.atomic():
                _book(SYSTEM, transfer, sessions)
        except RuleError as error:
            _fail(transfer, str(error))
        except Exception:
            logger.exception("Position transfer %s could not be booked", transfer)
            _fail(transfer, str(_("An unexpected error stopped it. The server's log has the detail.")))


def fail_missed(_actor: Actor, session: Session) -> None:
    for transfer in _due(session):
        _fail(transfer, str(_("Its segments were not all open on the booking day.")))


def book_now(actor: Actor, transfer: PositionTransfer) -> None:
    """After a failure that staff have mended, so that the day is not lost."""
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        cases.require_step(transfer, "book")
        if transfer.state != PositionTransfer.State.FAILED:
            raise Conflict("wrong_state", _("It will be booked when its day opens."))
        if not (sessions := _open_sessions(transfer)):
            raise RuleError("no_open_session", _("Its segments are not all open on one business date. Reschedule it."))
        for origin in transfer.origins.all():
            if parts_in(origin.place).filter(trade__trade_date=sessions[origin.segment_id].business_date).exists():
                message = _("%(origin)s holds trades of today, which the previous close cannot price. Reschedule it.")
                raise RuleError("traded_today", message % {"origin": origin}, article=PROCEDURE)
        _book(actor, transfer, sessions)


def _due(session: Session) -> QuerySet[PositionTransfer]:
    accepted = PositionTransfer.objects.filter(state=PositionTransfer.State.ACCEPTED)
    return accepted.filter(book_on__lte=session.business_date, origins__segment=session.segment_id).order_by("pk")


def _open_sessions(transfer: PositionTransfer) -> dict[str, Session]:
    """By segment. Empty unless they are all open, on the same business date."""
    codes = transfer.segment_codes
    sessions = {each.segment_id: each for each in Session.objects.filter(segment__in=codes, closed_at=None)}
    together = len(sessions) == len(codes) and len({each.business_date for each in sessions.values()}) == 1
    return sessions if together else {}


def _fail(transfer: PositionTransfer, why: str) -> None:
    cases.advance(SYSTEM, transfer, "fail", failure=why)
    log.record(SYSTEM, "positiontransfer.failure_cause", _("Cause of the failure, for staff"), transfer, note=why)
    notices.failed(transfer)


def _book(actor: Actor, transfer: PositionTransfer, sessions: dict[str, Session]) -> None:
    require_passing(transfer)
    # Members' own references are upper case, so none can take one of these.
    references = (f"crcc:{transfer.number}/{serial}" for serial in count(1))
    for origin in transfer.origins.all():
        session = sessions[origin.segment_id]
        cancel_claims(actor, parts_in(origin.place))
        lines = _priced_plan(origin, session)
        _move(actor, session, origin, lines, references)
        BookedLine.objects.bulk_create(BookedLine(**vars(line)) for line in lines)
        close_place(actor, origin.place, transfer.number)
        record_charge(actor, Concept.POSITION_TRANSFER, transfer.member, session, transfer, size(lines))
        for place in map(resolve, destinations_of(origin)):
            log.record(
                *(actor, "position.received", _("Positions received by transfer (Z)"), place.party or place.account),
                members=place.audience,
                segment=origin.segment_id,
                note=transfer.number,
            )
    day = sessions[transfer.segment_codes[0]].business_date
    cases.advance(actor, transfer, "book", book_on=day, deadline=None, failure="")
    notices.booked(transfer)


def _priced_plan(origin: Origin, session: Session) -> list[Line]:
    previous = previous_session(session)
    day = previous.business_date if previous else Calendar().add(session.business_date, -1)
    lines = plan(origin, prices_on(day))
    if unpriced := sorted({line.instrument.code for line in lines if line.price is None}):
        message = _("The closing price of %(date)s is missing for: %(codes)s. Load it and try again.")
        details = {"date": formatting.day(day), "codes": ", ".join(unpriced)}
        raise RuleError("missing_price", message % details, article=GROUNDS)
    return lines


def _move(actor: Actor, session: Session, origin: Origin, lines: Sequence[Line], references: Iterator[str]) -> None:
    places = {destination: resolve(destination) for destination in destinations_of(origin)}
    held: dict[tuple[int, str], dict[Trade, int]] = defaultdict(lambda: defaultdict(int))
    for part in parts_in(origin.place).select_related("trade").order_by("trade_id"):
        held[part.instrument_id, part.side][part.trade] += int(part.quantity)
    for (instrument_id, side), trades in held.items():
        takers = [line for line in lines if line.instrument.pk == instrument_id]
        shared = spread(list(trades.values()), [line.quantity(side) for line in takers])
        for trade, shares in zip(trades, shared, strict=True):
            for line, share in zip(takers, shares, strict=True):
                if share:
                    book(
                        *(actor, session, Entry.Kind.POSITION_TRANSFER, trade, side),
                        *(origin.place, places[line.destination], Decimal(share)),
                        price=line.price,
                        reference=next(references),
                        reason=origin.transfer.number,
                    )
