"""The chamber's close-out account in a segment. [1.7.2.8]

Every account has a member, so the chamber holds its own through one row that `Member.objects` leaves out:
it is in no list or report, is admitted to no segment and has no users. Both rows are made at the first
close-out that needs them, and the account is empty again before that transaction ends.
"""

from django.conf import settings
from django.utils.translation import gettext_lazy as _

from accounts.members.models import CHAMBER_CODE, Member
from accounts.registry.models import Account, AccountType
from core.actors import Actor
from core.audit import log

ACCOUNT_CODE = "CIERR"


def close_out_account(actor: Actor, segment: str) -> Account:
    terms = {"name": settings.CHAMBER_NAME, "kind": Member.Kind.INDIVIDUAL}
    chamber, _is_new = Member.with_chamber.get_or_create(code=CHAMBER_CODE, defaults=terms)
    account, is_new = Account.objects.get_or_create(
        member=chamber,
        segment_id=segment,
        code=ACCOUNT_CODE,
        defaults={"type": AccountType.OWN, "clearing_member": chamber},
    )
    if is_new:
        log.record(actor, "account.opened", _("The chamber's close-out account opened"), account)
    return account
