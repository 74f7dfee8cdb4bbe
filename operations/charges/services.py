"""Fees for position transfers [1.4.2.4] and for give-ups of older trades [1.4.2.6]."""

from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.segments.models import Session
from core.actors import Actor
from core.audit import log
from core.cases import Case
from core.features import collect
from operations.charges.models import Charge


def record_charge(
    actor: Actor, concept: str, member: Member, session: Session, case: Case, quantity: Decimal
) -> Charge:
    charge = Charge.objects.create(
        concept=concept,
        member=member,
        segment_id=session.segment_id,
        business_date=session.business_date,
        reference=case.number,
        quantity=quantity,
    )
    log.record(actor, "charge.recorded", _("Fee recorded"), charge, members=[member.code], segment=session.segment_id)
    return charge


def quote(concept: str, segment: str, day: date, quantity: Decimal) -> Decimal | None:
    """What the tariff would ask, for a preview. None where no tariff is in force."""
    return next((price(concept, segment, day, quantity) for price in collect("routine", "FEE_QUOTES")), None)
