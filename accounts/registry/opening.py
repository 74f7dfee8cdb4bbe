"""The rules of opening an account. Admission, loads and approved requests all come through here."""

import re
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.registry.identity import client_for
from accounts.registry.investors import checked_investor_number
from accounts.registry.models import DEFINITIVE, Account, AccountType, Client, IdType, Registration
from accounts.segments.models import Segment
from core.actors import Actor
from core.audit import log
from core.duties import Duty, require_duty
from core.errors import RuleError
from core.transactions import writing


@dataclass(frozen=True)
class AccountTerms:
    segment: str
    code: str
    type: str
    registration: str = Registration.NET
    clearing_member: str = ""
    holder_id_type: str = ""
    holder_id: str = ""
    holder_name: str = ""
    investor_number: str = ""
    investor_is_joint: bool = False


def open_admission_accounts(actor: Actor, member: Member, segment: Segment) -> None:
    """[4.3.1.1, 6.4.1.1]"""
    for terms in segment.admission_accounts:
        numbered = {"code": f"{member.pk:08d}0001"}
        account = Account(member=member, segment=segment, clearing_member=member.clearers()[0], **numbered | terms)
        _open(actor, account)


def open_account(actor: Actor, member: Member, terms: AccountTerms) -> Account:
    """The account is active at once. The caller has checked who is acting. [1.4.1.5, 4.3.1.1]"""
    with writing():
        _check_segment(member, terms)
        if not re.fullmatch(r"[A-Z0-9]{5}", terms.code):
            message = _("An account code is five letters or digits, as in T0101.")
            raise RuleError("bad_account_code", message, article="1.4.1.10", field="code")
        if member.accounts.filter(segment=terms.segment, code=terms.code).exists():
            message = _("Account %(code)s already exists in this segment. Choose another code.")
            raise RuleError("code_taken", message % {"code": terms.code}, article="1.4.1.10", field="code")
        account = Account(
            member=member,
            segment_id=terms.segment,
            code=terms.code,
            type=terms.type,
            registration=terms.registration,
            clearing_member=_clearer(member, terms.clearing_member),
            holder=_holder(actor, member, terms),
            investor_is_joint=terms.investor_is_joint,
        )
        account.investor_number = checked_investor_number(account, terms.investor_number, terms.investor_is_joint)
        return _open(actor, account)


def open_account_directly(actor: Actor, member: Member, terms: AccountTerms) -> Account:
    """By staff, with no request: a segment's special procedure, for instance. [1.4.1.5]"""
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        return open_account(actor, member, terms)


def _open(actor: Actor, account: Account) -> Account:
    account.save()
    members = [account.member.code, account.clearing_member.code]
    log.record(actor, "account.opened", _("Account opened"), account, members=members, segment=account.segment_id)
    return account


def _check_segment(member: Member, terms: AccountTerms) -> None:
    segment = member.segments.filter(code=terms.segment).first()
    if segment is None:
        raise RuleError("not_admitted", _("The member is not admitted to that segment."), field="segment")
    if segment.has_own_account_only:
        message = _("This segment has only the own account, which the system numbers at admission.")
        raise RuleError("own_account_only", message, article="6.4.1.1", field="segment")
    if member.status == Member.Status.EXCLUDED:
        raise RuleError("member_excluded", _("An excluded member cannot open accounts."))
    if terms.type not in DEFINITIVE:
        message = _("The daily and residual accounts are created at admission.")
        raise RuleError("not_definitive", message, field="type")


def _clearer(member: Member, code: str) -> Member:
    clearers = member.clearers()
    for clearer in clearers:
        if code in ("", clearer.code):
            return clearer
    message = _("%(code)s cannot clear this member's accounts. Choose among: %(codes)s.")
    choices = {"code": code, "codes": ", ".join(clearer.code for clearer in clearers)}
    raise RuleError("no_agreement", message % choices, article="1.4.1.5", field="clearing_member")


def _holder(actor: Actor, member: Member, terms: AccountTerms) -> Client | None:
    identity = {name: getattr(terms, name) for name in ("holder_id_type", "holder_id", "holder_name")}
    is_third_party = terms.type == AccountType.THIRD_PARTY
    if terms.registration == Registration.GROSS and not (
        is_third_party and terms.holder_id_type in (IdType.NIT, IdType.FOREIGN, "")
    ):
        message = _("Only a foreign clearing system's third-party account, for MILA trades, may be gross.")
        raise RuleError("net_only", message, article="1.4.1.6", field="registration")
    if not is_third_party:
        if given := next((name for name, value in identity.items() if value), None):
            message = _("Only a third-party account has a holder. Leave the holder's details empty.")
            raise RuleError("no_holder", message, field=given)
        return None
    if missing := next((name for name, value in identity.items() if not value), None):
        message = _("A third-party account needs its holder's document type, number and name.")
        raise RuleError("holder_required", message, field=missing)
    return client_for(actor, member, *identity.values())
