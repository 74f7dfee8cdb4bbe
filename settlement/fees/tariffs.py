"""The dated tariff that prices position transfers [1.4.2.4], give-ups of older trades [1.4.2.6] and clearing."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery
from django.utils.translation import gettext as _

from core.actors import Actor
from core.duties import Duty, require_duty
from core.errors import Conflict, RuleError
from core.money import round_amount
from core.records import delete_record, save_record
from core.tables.columns import Record
from core.transactions import writing
from operations.charges.models import Charge
from settlement.fees.models import BilledMonth, FeeConcept, FeeLine, FeeStatement, Tariff

LARGEST = {"fixed": 10**12, "per_unit": 10**7}


def fee(fixed: Decimal, per_unit: Decimal, quantity: Decimal) -> Decimal:
    return round_amount(fixed + per_unit * quantity)


def _in_force(concept: Any, segment: Any, day: Any) -> QuerySet[Tariff]:
    return Tariff.objects.filter(concept=concept, segment=segment, valid_from__lte=day).order_by("-valid_from")


def quote(concept: str, segment: str, day: date, quantity: Decimal) -> Decimal | None:
    tariff = _in_force(concept, segment, day).first()
    return fee(tariff.fixed, tariff.per_unit, quantity) if tariff else None


def with_tariff(charges: QuerySet[Charge]) -> QuerySet[Any]:
    """Each charge gains `tariff_id`, `fixed` and `per_unit`, which are None where no tariff is in force."""
    tariff = _in_force(OuterRef("concept"), OuterRef("segment"), OuterRef("business_date"))
    columns = {"tariff_id": "pk", "fixed": "fixed", "per_unit": "per_unit"}
    return charges.annotate(**{name: Subquery(tariff.values(column)[:1]) for name, column in columns.items()})


def fee_of(charge: Any) -> Decimal | None:
    """For a charge from `with_tariff`."""
    return None if charge.tariff_id is None else fee(charge.fixed, charge.per_unit, charge.quantity)


def unpriced_charges() -> QuerySet[Any]:
    return with_tariff(Charge.objects.all()).filter(tariff_id=None)


def save_tariff(actor: Actor, record: Record) -> Tariff:
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        figures = {name: record.get(name) or Decimal(0) for name in LARGEST}
        if all(record.get(name) is None for name in LARGEST):
            raise RuleError("fee_required", _("Give a fee. To charge nothing, write 0."), field="fixed")
        for name, value in figures.items():
            if not 0 <= value < LARGEST[name]:
                raise RuleError("out_of_range", _("A fee cannot be negative or that large."), field=name)
        if record["concept"] == FeeConcept.CLEARING and figures["fixed"]:
            raise RuleError("per_unit_only", _("The clearing fee is per unit only."), field="fixed")
        key = {"concept": record["concept"], "segment_id": record["segment"], "valid_from": record["valid_from"]}
        tariff = Tariff.objects.filter(**key).first() or Tariff(**key)
        if tariff.pk is None or (tariff.fixed, tariff.per_unit) != (figures["fixed"], figures["per_unit"]):
            _require_unbilled(tariff)
        return save_record(actor, tariff, figures)


def remove_tariff(actor: Actor, tariff: Tariff) -> None:
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        _require_unbilled(tariff)
        delete_record(actor, tariff)


def _require_unbilled(tariff: Tariff) -> None:
    """A tariff may be backdated to price what had none, but never to disagree with an issued statement."""
    start = tariff.valid_from
    if tariff.concept == FeeConcept.CLEARING:
        since = {"month__gte": start.replace(day=1)}
        is_billed = FeeStatement.objects.filter(**since).exists() or BilledMonth.objects.filter(**since).exists()
    else:
        same = FeeLine.objects.filter(tariff__concept=tariff.concept, tariff__segment=tariff.segment_id)
        is_billed = same.filter(business_date__gte=start, tariff__valid_from__lte=start).exists()
    if is_billed:
        message = _("Fees from that date are already billed. Add a tariff with a later date.")
        raise Conflict("already_billed", message, field="valid_from")
