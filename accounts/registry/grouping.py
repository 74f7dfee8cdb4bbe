"""Grouping third parties in an omnibus account. [1.4.1.4]"""

from dataclasses import dataclass, fields
from string import ascii_uppercase

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.registry.identity import client_for
from accounts.registry.investors import checked_investor_number, same_investor, tidy_investor_number
from accounts.registry.models import Account, AccountType, Client, GroupedParty
from accounts.registry.places import Place
from accounts.registry.registrars import require_registrar
from core.actors import Actor
from core.audit import log
from core.errors import Conflict, RuleError
from core.tables.columns import Record
from core.transactions import writing

ARTICLE = "1.4.1.4"
_PER_LETTER = 10_000


class PartyKind(models.TextChoices):
    IDENTIFIED = "identified", _("Identified third party")
    UNKNOWN_FOREIGN = "unknown_foreign", _("Unknown foreign third party")


@dataclass(frozen=True)
class PartyTerms:
    kind: str = PartyKind.IDENTIFIED
    holder_id_type: str = ""
    holder_id: str = ""
    holder_name: str = ""
    investor_number: str = ""
    investor_is_joint: bool = False

    @classmethod
    def of(cls, record: Record) -> "PartyTerms":
        return cls(**{each.name: record[each.name] for each in fields(cls) if record.get(each.name)})


def find_omnibus(actor: Actor, member: Member, segment: str, code: str) -> Account:
    require_registrar(actor, member, segment)
    account = member.accounts.filter(segment=segment, code=code).first()
    if account is None:
        message = _("%(member)s has no account %(code)s in this segment.")
        raise RuleError("unknown_account", message % {"member": member.code, "code": code}, field="account")
    return account


def group_party(actor: Actor, account: Account, terms: PartyTerms) -> GroupedParty:
    """The party gets the code that marks its trades, and can take them at once."""
    with writing():
        require_registrar(actor, account.member, account.segment_id)
        account.refresh_from_db()
        _require_open_omnibus(account)
        if twin := already_grouped(actor, account, terms):
            message = _("That third party is already grouped in this account, with the code %(code)s.")
            raise Conflict("already_grouped", message % {"code": twin.code}, article=ARTICLE)
        party = GroupedParty(
            account=account,
            code=_next_code(account.member),
            client=_client(actor, account.member, terms),
            investor_is_joint=terms.investor_is_joint,
        )
        party.investor_number = checked_investor_number(party, terms.investor_number, terms.investor_is_joint)
        party.save()
        audience = Place(account).audience
        log.record(actor, "party.grouped", _("Third party grouped"), party, members=audience, segment=party.segment_id)
        return party


def already_grouped(actor: Actor, account: Account, terms: PartyTerms) -> GroupedParty | None:
    """An unknown foreign third party is told from the others only by its investor number."""
    active = account.parties.filter(status=GroupedParty.Status.ACTIVE)
    if client := _client(actor, account.member, terms):
        return active.filter(client=client).first()
    number = tidy_investor_number(terms.investor_number)
    return active.filter(client=None, **same_investor(number)).first() if number else None


def _require_open_omnibus(account: Account) -> None:
    if account.type != AccountType.OMNIBUS:
        message = _("Third parties can be grouped only in an omnibus account, and %(code)s is not one.")
        raise RuleError("not_omnibus", message % {"code": account.code}, article=ARTICLE, field="account")
    if not account.is_active:
        message = _("%(account)s is closed. Choose an active account.") % {"account": account.code}
        raise RuleError("account_closed", message, article=ARTICLE, field="account")
    if account.member.status == Member.Status.EXCLUDED:
        raise RuleError("member_excluded", _("An excluded member cannot take on third parties."))


def _client(actor: Actor, member: Member, terms: PartyTerms) -> Client | None:
    identity = {name: getattr(terms, name) for name in ("holder_id_type", "holder_id", "holder_name")}
    if terms.kind == PartyKind.UNKNOWN_FOREIGN:
        if given := next((name for name, value in identity.items() if value), None):
            message = _("An unknown foreign third party has no document or name. Leave them empty.")
            raise RuleError("no_holder", message, article=ARTICLE, field=given)
        return None
    if missing := next((name for name, value in identity.items() if not value), None):
        message = _("An identified third party needs its document type, number and name.")
        raise RuleError("holder_required", message, article=ARTICLE, field=missing)
    return client_for(actor, member, *identity.values())


def _next_code(member: Member) -> str:
    """A0001 onwards, never used twice by a member: a mistyped account cannot then reach another party.

    The letter keeps spreadsheets from reading the code as a number.
    """
    parties = GroupedParty.objects.filter(account=models.OuterRef("pk"), code__regex=r"^[A-Z][0-9]{4}$")
    latest = models.Subquery(parties.order_by("-code").values("code")[:1])
    codes = member.accounts.filter(type=AccountType.OMNIBUS).annotate(latest=latest).values_list("latest", flat=True)
    last = max(filter(None, codes), default="A0000")
    letter, digits = divmod(ascii_uppercase.index(last[0]) * _PER_LETTER + int(last[1:]) + 1, _PER_LETTER)
    if letter == len(ascii_uppercase):
        raise RuleError("no_codes_left", _("The member has used every party code."), article=ARTICLE)
    return f"{ascii_uppercase[letter]}{digits:04d}"
