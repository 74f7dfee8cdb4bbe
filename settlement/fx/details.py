"""The accounts that payments come from and go to."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.access import find_member
from accounts.approvals import services as four_eyes
from accounts.approvals.models import Approval
from accounts.members.models import Member
from accounts.segments.models import SegmentCode
from core.actors import Actor
from core.duties import Duty, require_duty
from core.errors import RuleError
from core.records import save_record
from core.tables.columns import Record
from core.transactions import rehearsal, writing
from settlement.fx.models import PaymentDetails

FIELDS = ("cud_account", "bic", "bank_bic", "usd_account")


class Owner(models.TextChoices):
    """Asked for, so that a member's code left out by mistake cannot replace the chamber's accounts."""

    MEMBER = "member", _("Clearing member")
    CHAMBER = "chamber", _("The chamber")


def details_of(member: Member | None) -> PaymentDetails:
    """A member's, or the chamber's. Blank when none is on record."""
    return PaymentDetails.objects.filter(member=member).first() or PaymentDetails(member=member)


def save_details(actor: Actor, record: Record) -> PaymentDetails | Approval:
    """These say where money goes, so a member of staff needs a second person."""
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        if (record["owner"] == Owner.MEMBER) != bool(record.get("member")):
            message = _("Name the member, or leave it empty for the chamber's own accounts.")
            raise RuleError("owner_mismatch", message, field="member")
        member = find_member(record["member"]) if record.get("member") else None
        if member and not member.is_clearing:
            message = _("Only clearing members pay and are paid.")
            raise RuleError("not_clearing", message, article="6.5.1.1", field="member")
        values = {name: record[name] or "" for name in FIELDS if name in record}
        with rehearsal():
            save_record(actor, details_of(member), values)
        if not actor.is_trusted and (held := four_eyes.hold(actor, "fx_payment_details", record)):
            return held
        members = [member.code] if member else []
        return save_record(actor, details_of(member), values, members=members, segment=SegmentCode.FX)
