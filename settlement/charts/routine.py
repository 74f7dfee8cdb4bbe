from datetime import date

from django.db.models import Case, Expression, QuerySet, Sum, Value, When
from django.db.models.functions import Greatest

from accounts.registry.models import Account, AccountType, Registration
from accounts.segments.models import SegmentCode, Session
from accounts.segments.steps import Moment, Step
from core import bulk
from core.actors import Actor
from core.money import AMOUNT_PLACES, Currency, raw, to_units
from operations.fxlimits.ledger import Holder, limits_in_force
from operations.journal.models import ClosingPosition
from settlement.charts.models import LimitPoint, PositionPoint
from settlement.guarantees.fx import deepest_debts
from settlement.guarantees.models import GuaranteeMovement


def _side(this: str, other: str) -> Expression:
    """`long` or `short` of a position, for the database."""
    net = Greatest(raw(this) - raw(other), Value(0))
    return Sum(Case(When(account__registration=Registration.GROSS, then=raw(this)), default=net))


def keep_positions(_actor: Actor, session: Session) -> None:
    day = session.business_date
    rows = ClosingPosition.objects.filter(business_date=day, instrument__segment=session.segment_id)
    totals = rows.values_list("account__member", "instrument").annotate(
        all_long=_side("bought", "sold"), all_short=_side("sold", "bought")
    )
    points = [(day.isoformat(), *total) for total in totals if any(total[2:])]
    bulk.insert(PositionPoint, ["business_date", "member_id", "instrument_id", "long", "short"], points)


def _fx_accounts() -> QuerySet[Account]:
    return Account.objects.filter(type=AccountType.OWN, segment=SegmentCode.FX)


def _limits_of_the_day(day: date) -> dict[tuple[Holder, str], int]:
    """Guarantees released as the day settled were part of the limit that its trades used."""
    limits = limits_in_force()
    kinds = [GuaranteeMovement.Kind.RETURN, GuaranteeMovement.Kind.APPLICATION]
    moved = GuaranteeMovement.objects.filter(guarantee__account__in=_fx_accounts(), business_date=day, kind__in=kinds)
    for member, currency, units in moved.values_list(
        "guarantee__account__member", "guarantee__currency", raw("amount")
    ):
        key = ((member, member), currency)
        limits[key] = limits.get(key, 0) - units
    return limits


def keep_limit_use(_actor: Actor, session: Session) -> None:
    if session.segment_id != SegmentCode.FX:
        return
    day = session.business_date
    limits, debts, points = _limits_of_the_day(day), deepest_debts(day), []
    for clearer, member in _fx_accounts().values_list("clearing_member", "member"):
        for currency in Currency.values:
            limit = limits.get(((clearer, member), currency), 0 if clearer == member else None)
            debt = to_units(debts.get((clearer, member, currency), 0), AMOUNT_PLACES)
            points.append((day.isoformat(), member, currency, limit, debt))
    bulk.insert(LimitPoint, ["business_date", "member_id", "currency", "limit", "debt"], points)


STEPS = [Step(Moment.CLOSING, keep_positions, order=60), Step(Moment.CLOSING, keep_limit_use, order=60)]
