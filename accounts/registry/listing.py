"""What members and staff alike see of accounts, third parties and grouped parties."""

from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet, TextChoices
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.registry.models import Account, AccountType, Client, GroupedParty
from accounts.registry.places import Place
from core.features import collect
from core.web.shown import Panel, Shown, shown

MOST_IN_A_PANEL = 100
Link = Callable[[Any], str]

ACCOUNT_COLUMNS = [
    *shown(Account, "code", "segment", "member", "type"),
    Shown("holder", _("Holder"), source="holder.name"),
    Shown("document", _("Document"), source="holder.third_party"),
    *shown(Account, "registration", "clearing_member", "status"),
]
_HOLDING_DETAILS = shown(Account, "investor_is_joint", "opened_at", "closed_at")

ACCOUNT_FACTS = [*ACCOUNT_COLUMNS, *shown(Account, "purpose", "investor_number"), *_HOLDING_DETAILS]
CLIENT_COLUMNS = shown(
    Client, "name", "third_party.id_type", "third_party.id_number", "email", "agreed_on", "has_agreement"
)


class PartyStatus(TextChoices):
    """Spanish gives a grouped party another gender than an account."""

    ACTIVE = GroupedParty.Status.ACTIVE.value, pgettext_lazy("grouped party", "Active")
    CLOSED = GroupedParty.Status.CLOSED.value, pgettext_lazy("grouped party", "Closed")


PARTY_COLUMNS = [
    *shown(GroupedParty, "code", "account", "account.segment", "account.member"),
    Shown("holder", _("Third party"), source="description"),
    Shown("document", _("Document"), source="client.third_party"),
    *shown(GroupedParty, "investor_number"),
    shown(GroupedParty, "status")[0].but(choices=PartyStatus),
]


def party_facts(account_link: Link) -> list[Shown]:
    facts = [*PARTY_COLUMNS, *_HOLDING_DETAILS]
    return [
        fact.but(link=lambda party: account_link(party.account)) if fact.name == "account" else fact for fact in facts
    ]


def holding_panels(holding: Account | GroupedParty) -> list[Panel]:
    """Positions, which only a higher app knows."""
    return [panel(Place.of(holding)) for panel in collect("account_pages", "HOLDING_PANELS")]


def account_panels(account: Account, party_link: Link) -> list[Panel]:
    panels = holding_panels(account)
    if account.type == AccountType.OMNIBUS:
        columns = [PARTY_COLUMNS[0].but(link=party_link), *PARTY_COLUMNS[4:]]
        parties = account.parties.select_related("client__third_party").order_by("-pk")[:MOST_IN_A_PANEL]
        empty = _("Nobody is grouped here yet. The account takes trades only for a grouped party.")
        panels.append(Panel(_("Latest grouped parties"), columns, parties, empty, "parties"))
    return panels


def client_panels(client: Client, among: QuerySet[Account], account_link: Link, party_link: Link) -> list[Panel]:
    accounts = among.filter(holder=client).select_related("clearing_member").order_by("segment", "code")
    groupings = client.groupings.filter(account__in=among).select_related("account").order_by("pk")
    account_columns = [ACCOUNT_COLUMNS[0].but(link=account_link), ACCOUNT_COLUMNS[1], *ACCOUNT_COLUMNS[6:]]
    party_columns = [PARTY_COLUMNS[0].but(link=party_link), *PARTY_COLUMNS[1:3], *PARTY_COLUMNS[6:]]
    return [
        Panel(_("Accounts"), account_columns, accounts, _("It has no account of its own."), "accounts"),
        Panel(_("Groupings in omnibus accounts"), party_columns, groupings, name="groupings"),
    ]
