from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.members.roles import Role
from accounts.registry import actions, listing
from accounts.registry.agreements import register_client
from accounts.registry.loads import OMNIBUS_COLUMNS
from accounts.registry.models import Account, AccountType, Client, GroupedParty
from accounts.tokens.models import Scope
from accounts.web.resources import Resource, page_of
from core.features import collect
from core.web.actions import Action
from core.web.forms import column_form
from core.web.menus import Section
from core.web.shown import Panel

_OmnibusFields: Any = column_form("OmnibusFields", OMNIBUS_COLUMNS)


class GroupingForm(actions.PartyForm, _OmnibusFields):
    def prepare(self) -> None:
        super().prepare()
        mine = self.seat.member.accounts.filter(segment__in=self.seat.segments(Role.ADMINISTER))
        omnibus = list(mine.filter(type=AccountType.OMNIBUS, status=Account.Status.ACTIVE)[:2])
        if not omnibus:
            self.fields["account"].help_text = _("You have no omnibus account. Request one under “Account requests”.")
        elif len(omnibus) == 1:
            self.initial = {"segment": omnibus[0].segment_id, "account": omnibus[0].code}


class Accounts(Resource):
    name = "accounts"
    model = Account
    title = _("Accounts")
    empty = _("Admission to a segment creates its first accounts. Your administrator can ask for more.")
    menu = (Section.ACCOUNTS, 10)
    scope = Scope.ACCOUNTS
    ordering = ["member_id", "segment_id", "code"]
    columns = listing.ACCOUNT_COLUMNS
    facts = listing.ACCOUNT_FACTS
    detail_template = "registry/account.html"
    filter_by = ["segment", "member", "type", "registration", "status"]
    search = ["code", "holder__name__icontains", "holder__third_party__id_number__startswith", "investor_number"]
    row_actions = [
        actions.grouping_action(Role.ADMINISTER),
        actions.investor_action(Role.ADMINISTER),
        *collect("account_pages", "HOLDING_ACTIONS"),
    ]

    def queryset(self, seat: Seat) -> QuerySet[Account]:
        return seat.accounts()

    def list_context(self, seat: Seat) -> dict[str, Any]:
        tools = [(_("Request an account"), reverse("account-requests-new"))]
        return {"tools": tools if seat.can(Role.ADMINISTER) else []}

    def panels(self, seat: Seat, account: Account) -> list[Panel]:
        return listing.account_panels(account, GroupedParties().url)

    def page_context(self, seat: Seat, account: Account) -> dict[str, Any]:
        return {"is_own": account.member_id == seat.member.pk}


class ThirdParties(Resource):
    name = "third-parties"
    model = Client
    title = _("Third parties")
    empty = _("Register the third parties that you act for. Opening an account for one registers it too.")
    menu = (Section.ACCOUNTS, 30)
    scope = Scope.ACCOUNTS
    ordering = ["name", "pk"]
    columns = listing.CLIENT_COLUMNS
    uploads = ["third-parties"]
    filter_by = ["id_type", "has_agreement"]
    search = ["name__icontains", "third_party__id_number__startswith"]
    create = Action(
        "register",
        _("Register a third party"),
        register_client,
        actions.ClientForm,
        Role.ADMINISTER,
    )
    row_actions = actions.client_actions(Role.ADMINISTER)

    def queryset(self, seat: Seat) -> QuerySet[Client]:
        return seat.own(Client.objects.all(), segment=None)

    def panels(self, seat: Seat, client: Client) -> list[Panel]:
        return listing.client_panels(client, seat.accounts(), Accounts().url, GroupedParties().url)


class GroupedParties(Resource):
    name = "grouped-parties"
    model = GroupedParty
    title = _("Grouped parties")
    empty = _("Third parties grouped in your omnibus accounts are listed here, each with the code for its trades.")
    menu = (Section.ACCOUNTS, 40)
    scope = Scope.ACCOUNTS
    columns = listing.PARTY_COLUMNS
    facts = listing.party_facts(page_of)
    uploads = ["grouped-parties"]
    filter_by = ["segment", "member", "account", "status"]
    search = ["code", "client__name__icontains", "client__third_party__id_number__startswith", "investor_number"]
    create = Action(
        "group", _("Group a third party"), actions.group_in, GroupingForm, Role.ADMINISTER, help=actions.GROUPING_HELP
    )
    row_actions = [actions.investor_action(Role.ADMINISTER), *collect("account_pages", "HOLDING_ACTIONS")]

    def queryset(self, seat: Seat) -> QuerySet[GroupedParty]:
        return seat.by_account(GroupedParty.objects.all())

    def panels(self, seat: Seat, party: GroupedParty) -> list[Panel]:
        return listing.holding_panels(party)


RESOURCES = [Accounts(), ThirdParties(), GroupedParties()]
