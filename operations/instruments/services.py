from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from accounts.segments.models import SegmentCode, Session
from core.actors import Actor
from core.duties import Duty, require_duty
from core.errors import Conflict, RuleError
from core.records import save_record
from core.tables.columns import Record
from core.transactions import writing
from operations.instruments.models import Instrument, InstrumentKind, Price

LARGEST_FIGURE = 10**12


def require_positive(value: Decimal, field: str) -> None:
    if not 0 < value < LARGEST_FIGURE:
        raise RuleError("out_of_range", _("Give a figure above zero and below 10¹²."), field=field)


def save_instrument(actor: Actor, record: Record) -> Instrument:
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        require_positive(record["multiplier"], "multiplier")
        instrument = Instrument.objects.filter(code=record["code"]).first() or Instrument()
        values = {name: value for name, value in record.items() if value is not None}
        values["segment_id"] = values.pop("segment")
        if (values["kind"] == InstrumentKind.FX_SPOT) != (values["segment_id"] == SegmentCode.FX):
            raise RuleError("wrong_segment", _("FX spot instruments, and only they, go in FX."), field="kind")
        if not 0 <= values.get("guarantee_percent", 0) <= 100:
            raise RuleError("out_of_range", _("Give a percentage from 0 to 100."), field="guarantee_percent")
        last, expiry = (values.get(name, getattr(instrument, name)) for name in ("last_trading_date", "expiry_date"))
        if last and expiry and last > expiry:
            message = _("The last trading date cannot come after the expiry date.")
            raise RuleError("bad_dates", message, field="last_trading_date")
        _keep_traded_terms(instrument, values)
        return save_record(actor, instrument, values)


def _keep_traded_terms(instrument: Instrument, values: Record) -> None:
    for name in ("segment_id", "kind", "multiplier") if instrument.pk else ():
        if values[name] != getattr(instrument, name) and instrument.trades.exists():
            message = _("The instrument has trades, so this cannot change. Create another instrument.")
            raise Conflict("instrument_in_use", message, field=name.removesuffix("_id"))


def find_instrument(code: str) -> Instrument:
    instrument = Instrument.objects.filter(code=code).first()
    if instrument is None:
        message = _("There is no instrument “%(code)s”.") % {"code": code}
        raise RuleError("unknown_instrument", message, field="instrument")
    return instrument


def save_price(actor: Actor, record: Record) -> Price:
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        require_positive(record["price"], "price")
        instrument = find_instrument(record["instrument"])
        key = {"instrument": instrument, "date": record["date"]}
        price = Price.objects.filter(**key).first() or Price(**key)
        sealed = Session.objects.filter(segment=instrument.segment_id, business_date=price.date)
        if price.pk and price.price != record["price"] and sealed.exclude(closed_at=None).exists():
            raise Conflict("day_sealed", _("That day is sealed, so its prices cannot change."), field="price")
        return save_record(actor, price, {"price": record["price"]})


def prices_on(day: date) -> dict[int, Decimal]:
    """By instrument id."""
    return dict(Price.objects.filter(date=day).values_list("instrument_id", "price"))
