from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.access import find_member
from accounts.registry.models import Account
from accounts.segments.models import SegmentCode
from core.actors import Actor
from core.duties import Duty, require_duty
from core.errors import RuleError
from core.loading import Load, row_by_row
from core.money import Currency
from core.tables.columns import Column, Kind, Record
from settlement.guarantees import services
from settlement.guarantees.models import GuaranteeMovement


class Direction(models.TextChoices):
    DEPOSIT = "deposit", pgettext_lazy("guarantee", "Deposit")
    WITHDRAWAL = "withdrawal", pgettext_lazy("guarantee", "Withdrawal")


ACCOUNT_COLUMNS = [
    Column("member", _("Member"), Kind.CODE, max_length=12),
    Column("segment", _("Segment"), Kind.CHOICE, choices=SegmentCode),
    Column("account", _("Account (not needed in FX)"), Kind.CODE, optional=True, max_length=12),
    Column("currency", _("Currency"), Kind.CHOICE, choices=Currency),
]
AMOUNT = Column("amount", _("Amount"), Kind.NUMBER, positive=True)
REFERENCE = Column("reference", _("Reference"), Kind.CODE, max_length=60)
REASON = Column("reason", _("Reason"))


def find_account(record: Record) -> Account:
    accounts = find_member(record["member"]).accounts.filter(segment=record["segment"])
    code = record.get("account") or ""
    account = (accounts if record["segment"] == SegmentCode.FX and not code else accounts.filter(code=code)).first()
    if account is None:
        message = _("Give the code of one of the member's accounts in that segment.")
        raise RuleError("unknown_account", message, field="account")
    return account


def _record(actor: Actor, record: Record) -> str:
    require_duty(actor, Duty.RISK)
    account, reference = find_account(record), record["reference"]
    known = GuaranteeMovement.objects.filter(guarantee__account=account, guarantee__currency=record["currency"])
    outcome = "repeated" if known.filter(reference=reference).exists() else "applied"
    service = services.deposit if record["kind"] == Direction.DEPOSIT else services.withdraw
    service(actor, account, record["currency"], Decimal(record["amount"]), record["reason"], reference)
    return outcome


COLUMNS = [*ACCOUNT_COLUMNS, Column("kind", _("Kind"), Kind.CHOICE, choices=Direction), AMOUNT, REFERENCE, REASON]
LOADS = [Load("guarantees", _("Guarantee movements"), COLUMNS, row_by_row(_record), duty=Duty.RISK)]
