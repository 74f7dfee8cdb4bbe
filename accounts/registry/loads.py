from dataclasses import fields

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.access import find_member
from accounts.registry.identity import normalise_document
from accounts.registry.models import Account, AccountType, IdType, Registration
from accounts.registry.opening import AccountTerms, open_account
from accounts.segments.models import SegmentCode
from core.actors import Actor
from core.duties import Duty, require_duty
from core.errors import Conflict
from core.loading import Load, row_by_row
from core.records import save_record
from core.tables.columns import Column, Kind, Record
from core.transactions import writing


class DefinitiveType(models.TextChoices):
    OWN = AccountType.OWN.value, AccountType.OWN.label
    THIRD_PARTY = AccountType.THIRD_PARTY.value, AccountType.THIRD_PARTY.label
    OMNIBUS = AccountType.OMNIBUS.value, AccountType.OMNIBUS.label


MEMBER = Column("member", _("Member"), Kind.CODE, max_length=12)
TERMS_COLUMNS = [
    Column("segment", _("Segment"), Kind.CHOICE, choices=SegmentCode),
    Column("code", _("Account code"), Kind.CODE, width=5, max_length=12),
    Column("type", _("Type"), Kind.CHOICE, choices=DefinitiveType),
    Column("registration", _("Registration"), Kind.CHOICE, choices=Registration, optional=True),
    Column("clearing_member", _("Clearing member"), Kind.CODE, optional=True, max_length=12),
    Column("holder_id_type", _("Holder's document type"), Kind.CHOICE, choices=IdType, optional=True),
    Column("holder_id", _("Holder's document number"), Kind.CODE, optional=True, max_length=30),
    Column("holder_name", _("Holder's name"), optional=True),
    Column("investor_number", _("Deceval investor number"), Kind.CODE, optional=True, max_length=20),
    Column("investor_is_joint", _("Joint investor number"), Kind.FLAG, optional=True),
]


def terms_from(record: Record) -> AccountTerms:
    return AccountTerms(**{each.name: record[each.name] for each in fields(AccountTerms) if record.get(each.name)})


def save_account(actor: Actor, record: Record) -> Account:
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        member = find_member(record["member"])
        account = member.accounts.filter(segment=record["segment"], code=record["code"]).first()
        if account is None:
            return open_account(actor, member, terms_from(record))
        _refuse_other_terms(account, record)
        if account.holder and record.get("holder_name"):
            save_record(actor, account.holder, {"name": record["holder_name"]}, members=[member.code])
        investor = {name: record.get(name) for name in ("investor_number", "investor_is_joint")}
        changes = {name: value for name, value in investor.items() if value is not None}
        return save_record(actor, account, changes, members=[member.code], segment=account.segment_id)


def _refuse_other_terms(account: Account, record: Record) -> None:
    """Changing one of these would hand the account's positions to somebody else without a move."""
    party = account.holder.third_party if account.holder else None
    given = dict(record)
    if party and record.get("holder_id"):
        given["holder_id"] = normalise_document(record.get("holder_id_type") or party.id_type, record["holder_id"])
    fixed = {
        "type": account.type,
        "registration": account.registration,
        "clearing_member": account.clearing_member.code,
        "holder_id_type": party and party.id_type,
        "holder_id": party and party.id_number,
    }
    for name, value in fixed.items():
        if given.get(name) and given[name] != value:
            message = _("Account %(code)s exists with another value here, which cannot change. Open a new one.")
            raise Conflict("account_terms_fixed", message % {"code": account.code}, field=name)


LOADS = [Load("accounts", _("Accounts"), [MEMBER, *TERMS_COLUMNS], row_by_row(save_account))]
