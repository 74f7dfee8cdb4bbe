"""Deceval investor numbers, single or joint. [1.4.1.4, 4.3.1.1]"""

import re

from django.utils.translation import gettext_lazy as _

from accounts.registry.models import Account, AccountType, GroupedParty, Holding
from accounts.registry.places import Place
from accounts.registry.registrars import require_registrar
from core.actors import Actor
from core.errors import Conflict, RuleError
from core.records import save_record
from core.transactions import writing

ARTICLE = "1.4.1.4"
_MEMBERS_OWN = (AccountType.OWN, AccountType.OMNIBUS)


def tidy_investor_number(number: str) -> str:
    compact = re.sub(r"[\s.,-]", "", number).upper()
    if number.strip() and not re.fullmatch(r"[A-Z0-9]{1,20}", compact):
        message = _("A Deceval investor number has up to 20 digits or letters.")
        raise RuleError("bad_investor_number", message, field="investor_number")
    return compact


def same_investor(number: str) -> dict[str, str]:
    """A filter for a tidy number. Spreadsheets drop leading zeros, so they make no other investor."""
    return {"investor_number__regex": f"^0*{number.lstrip('0') or '0'}$"}


def checked_investor_number(holding: Account | GroupedParty, number: str, is_joint: bool) -> str:
    """The number, tidied, if this account or grouped party may have it."""
    number = tidy_investor_number(number)
    is_unknown_foreign = isinstance(holding, GroupedParty) and holding.client is None
    if not number:
        if is_unknown_foreign:
            message = _("An unknown foreign third party needs a Deceval investor number of its own.")
            raise RuleError("investor_number_required", message, article=ARTICLE, field="investor_number")
        if is_joint:
            message = _("Give the joint investor number, or do not mark it as joint.")
            raise RuleError("investor_number_required", message, article="4.3.1.1", field="investor_number")
        return ""
    member = Place.of(holding).account.member
    same = {"status": Holding.Status.ACTIVE, **same_investor(number)}
    clash: Holding | None = None
    if is_unknown_foreign:
        clash = member.accounts.filter(type__in=_MEMBERS_OWN, **same).first()
    elif isinstance(holding, Account) and holding.type in _MEMBERS_OWN:
        omnibus = member.accounts.filter(type=AccountType.OMNIBUS)
        clash = GroupedParty.objects.filter(account__in=omnibus, client=None, **same).first()
    if clash:
        message = _(
            "%(other)s has that investor number. An unknown foreign third party's must differ from those of the "
            "own and omnibus accounts."
        )
        raise RuleError("investor_number_shared", message % {"other": clash}, article=ARTICLE, field="investor_number")
    return number


def set_investor_number(
    actor: Actor, holding: Account | GroupedParty, investor_number: str | None, investor_is_joint: bool
) -> None:
    with writing():
        place = Place.of(holding)
        require_registrar(actor, place.account.member, holding.segment_id)
        holding.refresh_from_db()
        if not holding.is_active:
            raise Conflict("account_closed", _("%(account)s is closed, and cannot change.") % {"account": place})
        number = checked_investor_number(holding, investor_number or "", investor_is_joint)
        values = {"investor_number": number, "investor_is_joint": investor_is_joint}
        save_record(actor, holding, values, members=place.audience, segment=holding.segment_id)
