"""The journal's share of the day."""

from django.db.models import DateField, Exists, OuterRef, Value
from django.utils.translation import gettext as _

from accounts.registry.models import Account
from accounts.segments.models import SegmentCode, Session, WindowName
from accounts.segments.steps import Moment, Step
from core import bulk, formatting
from core.actors import Actor
from core.errors import RuleError
from operations.instruments.models import Instrument, InstrumentKind
from operations.instruments.services import prices_on
from operations.journal.models import ClosingPosition, Entry, Part, Position
from operations.journal.positions import standing
from operations.journal.setwise import end_parts, sweep


def _instruments(session: Session, **which: object) -> list[int]:
    return list(Instrument.objects.filter(segment=session.segment_id, **which).values_list("pk", flat=True))


def sweep_at_management_close(_actor: Actor, session: Session) -> None:
    """Cash equities wait for the venue's complementation instead. [1.4.2.2]"""
    if session.segment_id == SegmentCode.EQUITIES:
        sweep(session, instrument__in=_instruments(session, kind__in=set(InstrumentKind.values) - {"cash"}))
    else:
        sweep(session)


def sweep_cash_equities(_actor: Actor, session: Session) -> None:
    """On the theoretical settlement date (FTL). [1.4.2.2]"""
    cash = _instruments(session, kind=InstrumentKind.CASH)
    sweep(session, instrument__in=cash, trade__settlement_date__lte=session.business_date)


def missing_prices(session: Session) -> list[str]:
    """Futures with a position or an entry that day, and no closing price."""
    unpriced = Instrument.objects.filter(segment=session.segment_id, kind=InstrumentKind.FUTURE)
    unpriced = unpriced.exclude(pk__in=prices_on(session.business_date)).order_by("code")
    entries = Entry.objects.filter(segment=session.segment_id, business_date=session.business_date)
    # Every entry leaves a row of positions until the close, so the journal is read only for a future that nets to zero.
    return [
        future.code
        for future in unpriced.filter(Exists(Position.objects.filter(instrument=OuterRef("pk"))))
        if standing(Position.objects.filter(instrument=future)).exists() or entries.filter(instrument=future).exists()
    ]


def require_prices(_actor: Actor, session: Session) -> None:
    if codes := missing_prices(session):
        message = _("The closing price for %(date)s is missing for: %(codes)s. Load it and close again.")
        details = {"date": formatting.day(session.business_date), "codes": ", ".join(codes)}
        raise RuleError("missing_price", message % details, article="1.4.1.10")


def end_expired(_actor: Actor, session: Session) -> None:
    """An expired future and FX that has reached its date are absent from the closing positions."""
    day = session.business_date
    if session.segment_id == SegmentCode.FX:
        accounts = list(Account.objects.filter(segment=SegmentCode.FX).values_list("pk", flat=True))
        end_parts(session, Part.objects.filter(account__in=accounts, trade__settlement_date__lte=day))
        return
    expired = _instruments(session, kind=InstrumentKind.FUTURE, expiry_date__lte=day)
    held = Position.objects.filter(instrument__in=expired).exclude(bought=0, sold=0)
    end_parts(session, Part.objects.filter(instrument__in=set(held.values_list("instrument", flat=True))))


def keep_closing_positions(_actor: Actor, session: Session) -> None:
    positions = Position.objects.filter(instrument__in=_instruments(session))
    positions.filter(bought=0, sold=0).delete()
    same = {name: name for name in ("account_id", "instrument_id", "bought", "sold")}
    day = Value(session.business_date, DateField())
    kept = bulk.insert_from(
        ClosingPosition, positions.order_by("account_id", "instrument_id"), business_date=day, **same
    )
    bulk.after_many(kept, ClosingPosition)


STEPS = [
    Step(Moment.WINDOW_CLOSED, sweep_at_management_close, WindowName.MANAGEMENT),
    Step(Moment.WINDOW_CLOSED, sweep_cash_equities, WindowName.COMPLEMENTATION),
    Step(Moment.BEFORE_CLOSE, require_prices),
    Step(Moment.CLOSING, end_expired, order=20),
    Step(Moment.CLOSING, keep_closing_positions, order=40),
]
