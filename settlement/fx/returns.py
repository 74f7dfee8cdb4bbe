"""The automatic return of guarantees, as each member's obligation settles. [6.5.3.1]

Assumed: all go back but those that cover a debt or another date. A member in default gets none.
"""

from accounts.members.models import Member
from accounts.registry.models import Account
from accounts.segments.models import SegmentCode
from accounts.segments.sessions import business_date
from core.actors import Actor
from core.calendar.days import DAY
from core.money import Currency
from settlement.fx.models import ZERO, FxObligation
from settlement.guarantees.fx import backing, own_fx_accounts
from settlement.guarantees.services import give_back, posted
from settlement.obligations import unmet_obligations


def fx_account(member: Member) -> Account | None:
    """A general clearing member may clear FX for others without an FX account of its own."""
    return own_fx_accounts().filter(member=member).first()


def return_guarantees(actor: Actor, obligation: FxObligation) -> None:
    member = obligation.clearing_member
    account = fx_account(member)
    if account is None:
        return
    held = {currency: amount for currency in Currency.values if (amount := posted(account, currency))}
    if not held or FxObligation.objects.filter(clearing_member=member, state__in=FxObligation.UNMET).exists():
        return
    if member.pk in unmet_obligations():
        return
    needed = backing(business_date(SegmentCode.FX) + DAY)
    for currency, amount in held.items():
        if (free := amount - needed.get((member.pk, currency), ZERO)) > 0:
            give_back(actor, account, currency, free, obligation.reference)
