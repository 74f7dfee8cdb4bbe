from dataclasses import fields, replace
from functools import partial

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.access import acting_member, find_member
from accounts.members.roles import Role
from accounts.registry.agreements import change_client, register_client
from accounts.registry.grouping import PartyKind, PartyTerms, already_grouped, find_omnibus, group_party
from accounts.registry.identity import find_client, normalise_document
from accounts.registry.investors import set_investor_number
from accounts.registry.models import Account, AccountType, GroupedParty, IdType, Registration
from accounts.registry.opening import AccountTerms, open_account
from accounts.registry.registrars import require_registrar
from accounts.segments.models import SegmentCode
from core.actors import Actor
from core.duties import Duty, require_duty
from core.errors import Conflict
from core.loading import Load, apply_rows, row_by_row
from core.records import save_record
from core.tables.columns import Column, Kind, Record
from core.transactions import writing


class DefinitiveType(models.TextChoices):
    OWN = AccountType.OWN.value, AccountType.OWN.label
    THIRD_PARTY = AccountType.THIRD_PARTY.value, AccountType.THIRD_PARTY.label
    OMNIBUS = AccountType.OMNIBUS.value, AccountType.OMNIBUS.label


MEMBER = Column("member", _("Member"), Kind.CODE, max_length=12)
SEGMENT = Column("segment", _("Segment"), Kind.CHOICE, choices=SegmentCode)
HOLDER_COLUMNS = [
    Column("holder_id_type", _("Holder's document type"), Kind.CHOICE, choices=IdType, optional=True),
    Column("holder_id", _("Holder's document number"), Kind.CODE, optional=True, max_length=30),
    Column("holder_name", _("Holder's name"), optional=True),
]
INVESTOR_COLUMNS = [
    Column("investor_number", _("Deceval investor number"), Kind.CODE, optional=True, max_length=20),
    Column("investor_is_joint", _("Joint investor number"), Kind.FLAG, optional=True),
]
TERMS_COLUMNS = [
    SEGMENT,
    Column("code", _("Account code"), Kind.CODE, width=5, max_length=12),
    Column("type", _("Type"), Kind.CHOICE, choices=DefinitiveType),
    Column("registration", _("Registration"), Kind.CHOICE, choices=Registration, optional=True),
    Column("clearing_member", _("Clearing member"), Kind.CODE, optional=True, max_length=12),
    *HOLDER_COLUMNS,
    *INVESTOR_COLUMNS,
]
CLIENT_COLUMNS = [
    Column("id_type", _("Document type"), Kind.CHOICE, choices=IdType),
    Column("id_number", _("Document number"), Kind.CODE, max_length=30),
    Column("name", _("Name")),
    Column("email", _("Email"), Kind.EMAIL, optional=True),
    Column("agreed_on", _("Date of the agreement"), Kind.DATE, optional=True),
]
OMNIBUS_COLUMNS = [SEGMENT, Column("account", _("Omnibus account"), Kind.CODE, width=5, max_length=12)]
PARTY_COLUMNS = [
    Column("kind", _("Kind of third party"), Kind.CHOICE, choices=PartyKind, optional=True),
    *HOLDER_COLUMNS,
    *INVESTOR_COLUMNS,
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
        _update_investor(actor, account, record)
        return account


def _update_investor(actor: Actor, holding: Account | GroupedParty, record: Record) -> bool:
    """An empty cell keeps its value. Says whether anything changed."""
    before = (holding.investor_number, holding.investor_is_joint)
    is_joint = record.get("investor_is_joint")
    given = (record.get("investor_number") or before[0], before[1] if is_joint is None else is_joint)
    if given != before:
        set_investor_number(actor, holding, *given)
    return before != (holding.investor_number, holding.investor_is_joint)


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


def _save_third_party(actor: Actor, record: Record) -> str:
    member = acting_member(actor, record.get("member"))
    require_registrar(actor, member)
    client = find_client(member, record["id_type"], record["id_number"], field="id_number")
    if client is None:
        values: Record = {column.name: record.get(column.name) for column in CLIENT_COLUMNS}
        register_client(actor, member, **values)
        return "applied"
    details = (record["name"], record.get("email") or client.email)
    if details == (client.name, client.email):
        return "repeated"
    change_client(actor, client, *details)
    return "applied"


def _save_grouped_party(actor: Actor, record: Record) -> str:
    account = find_omnibus(actor, acting_member(actor, record.get("member")), record["segment"], record["account"])
    terms = PartyTerms.of(record)
    if party := already_grouped(actor, account, terms):
        return "applied" if _update_investor(actor, party, record) else "repeated"
    group_party(actor, account, terms)
    return "applied"


_OWN_MEMBER = replace(MEMBER, optional=True)
LOADS = [
    Load("accounts", _("Accounts"), [MEMBER, *TERMS_COLUMNS], row_by_row(save_account)),
    Load(
        "third-parties",
        _("Third parties"),
        [_OWN_MEMBER, *CLIENT_COLUMNS],
        lambda actor, rows: apply_rows(rows, partial(_save_third_party, actor)),
        role=Role.ADMINISTER,
    ),
    Load(
        "grouped-parties",
        _("Grouped parties"),
        [_OWN_MEMBER, *OMNIBUS_COLUMNS, *PARTY_COLUMNS],
        lambda actor, rows: apply_rows(rows, partial(_save_grouped_party, actor)),
        role=Role.ADMINISTER,
    ),
]
