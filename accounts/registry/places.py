"""Where a trade can be held: an account and, in an omnibus account, a grouped party."""

from collections.abc import Collection
from typing import NamedTuple

from django.utils.translation import gettext as _

from accounts.members.models import Member
from accounts.registry.models import Account, AccountType, Client, GroupedParty
from core.errors import RuleError


class Place(NamedTuple):
    account: Account
    party: GroupedParty | None = None

    @classmethod
    def of(cls, holding: Account | GroupedParty) -> "Place":
        return cls(holding.account, holding) if isinstance(holding, GroupedParty) else cls(holding)

    def __str__(self) -> str:
        return f"{self.account.code}/{self.party.code}" if self.party else self.account.code

    @property
    def is_active(self) -> bool:
        return self.account.is_active and (self.party is None or self.party.is_active)

    @property
    def description(self) -> str:
        return (self.party or self.account).description

    @property
    def client(self) -> Client | None:
        return self.party.client if self.party else self.account.holder

    @property
    def audience(self) -> list[str]:
        """Codes of the members that see what happens here."""
        return [self.account.member.code, self.account.clearing_member.code]

    @property
    def third_party(self) -> tuple[str, int] | None:
        """Equal for two places, even at two members, exactly when the same third party holds both."""
        if self.client:
            return ("identified", self.client.third_party_id)
        return ("unknown", self.party.pk) if self.party else None


def active_places(member: Member, segments: Collection[str]) -> list[Place]:
    """For suggestions on a page."""
    accounts = member.accounts.filter(segment__in=segments, status=Account.Status.ACTIVE)
    parties = GroupedParty.objects.filter(account__in=accounts, status=Account.Status.ACTIVE)
    places = [Place(account) for account in accounts.exclude(type=AccountType.OMNIBUS).select_related("holder")]
    places += [Place(party.account, party) for party in parties.select_related("account", "client")]
    # A client often has the same code in several segments.
    return sorted({(str(place), place.description): place for place in places}.values(), key=str)


def find_place(member: Member, segment: str, code: str, party_code: str = "", *, field: str) -> Place:
    """Closed places are found too. `field` names the input, such as `to_account`, for the error."""
    accounts = member.accounts.select_related("holder", "clearing_member")
    account = accounts.filter(segment=segment, code=code).first()
    if account is None:
        message = _("%(member)s has no account %(code)s in this segment.")
        raise RuleError("unknown_account", message % {"member": member.code, "code": code}, field=field)
    party_field = field.replace("account", "party")
    if account.type != AccountType.OMNIBUS:
        if party_code:
            message = _("%(code)s is not an omnibus account, so it takes no party code.") % {"code": code}
            raise RuleError("not_omnibus", message, article="1.4.1.4", field=party_field)
        return Place(account)
    party = account.parties.select_related("client").filter(code=party_code).first()
    if party is None:
        message = _("%(code)s is an omnibus account. Give the code of a party grouped in it.") % {"code": code}
        raise RuleError("party_required", message, article="1.4.1.4", field=party_field)
    return Place(account, party)
