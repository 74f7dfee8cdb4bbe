from typing import Any

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from accounts.access import find_member
from accounts.registry import actions, listing
from accounts.registry.agreements import register_client
from accounts.registry.forms import ForMemberForm, StaffTermsForm
from accounts.registry.loads import OMNIBUS_COLUMNS, terms_from
from accounts.registry.models import Account, Client, GroupedParty
from accounts.registry.opening import open_account_directly
from core.duties import Duty
from core.features import collect
from core.staff.base import StaffAdmin
from core.staff.pages import admin_url
from core.web.actions import Action
from core.web.forms import column_form
from core.web.menus import Section
from core.web.shown import Panel, shown

_OmnibusFields: Any = column_form("OmnibusFields", OMNIBUS_COLUMNS)
_FROM_ABOVE = collect("account_pages", "STAFF_HOLDING_ACTIONS")


class GroupingForm(actions.PartyForm, _OmnibusFields, ForMemberForm):
    pass


class ClientForm(actions.ClientForm, ForMemberForm):
    pass


@admin.register(Account)
class AccountAdmin(StaffAdmin):
    menu = (Section.ACCOUNTS, 20)
    in_search = True
    columns = listing.ACCOUNT_COLUMNS
    facts = listing.ACCOUNT_FACTS
    uploads = ["accounts"]
    ordering = ["member_id", "segment_id", "code"]
    list_filter = ["segment", "type", "registration", "status"]
    search_fields = ["=code", "=member__code", "holder__name", "^holder__third_party__id_number", "=investor_number"]
    create = Action(
        "add",
        _("Open an account"),
        lambda actor, _none, member, **row: open_account_directly(actor, find_member(member), terms_from(row)),
        StaffTermsForm,
        Duty.OPERATIONS,
        help=_("If the member asked for it by email, record an account request instead, with the email attached."),
    )
    row_actions = [actions.grouping_action(Duty.OPERATIONS), actions.investor_action(Duty.OPERATIONS), *_FROM_ABOVE]

    def panels(self, account: Account) -> list[Panel]:
        return listing.account_panels(account, admin_url)


@admin.register(Client)
class ClientAdmin(StaffAdmin):
    menu = (Section.ACCOUNTS, 30)
    in_search = True
    columns = [*listing.CLIENT_COLUMNS, *shown(Client, "member")]
    uploads = ["third-parties"]
    list_filter = ["third_party__id_type", "has_agreement"]
    search_fields = ["name", "^third_party__id_number", "=member__code"]
    create = Action(
        "add",
        _("Register a third party"),
        lambda actor, _none, member, **row: register_client(actor, find_member(member), **row),
        ClientForm,
        Duty.OPERATIONS,
    )
    row_actions = actions.client_actions(Duty.OPERATIONS)

    def panels(self, client: Client) -> list[Panel]:
        elsewhere = client.third_party.clients.exclude(pk=client.pk).select_related("member").order_by("member__code")
        member, *terms = shown(Client, "member", "name", "agreed_on", "has_agreement")
        return [
            *listing.client_panels(client, Account.objects.all(), admin_url, admin_url),
            Panel(_("Agreements with other members"), [member.but(link=admin_url), *terms], elsewhere),
        ]


@admin.register(GroupedParty)
class GroupedPartyAdmin(StaffAdmin):
    menu = (Section.ACCOUNTS, 40)
    in_search = True
    columns = listing.PARTY_COLUMNS
    facts = listing.party_facts(admin_url)
    uploads = ["grouped-parties"]
    list_filter = ["account__segment", "status"]
    search_fields = ["=code", "=account__code", "=account__member__code", "client__name", "=investor_number"]
    create = Action(
        "add",
        _("Group a third party"),
        lambda actor, _none, member, **row: actions.group_in(actor, find_member(member), **row),
        GroupingForm,
        Duty.OPERATIONS,
        help=actions.GROUPING_HELP,
    )
    row_actions = [actions.investor_action(Duty.OPERATIONS), *_FROM_ABOVE]

    def panels(self, party: GroupedParty) -> list[Panel]:
        return listing.holding_panels(party)
