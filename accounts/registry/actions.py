"""What a member's administrator and the chamber's operations staff can both do in the register."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.registry import agreements
from accounts.registry.grouping import PartyKind, PartyTerms, find_omnibus, group_party
from accounts.registry.investors import set_investor_number
from accounts.registry.loads import CLIENT_COLUMNS, HOLDER_COLUMNS, INVESTOR_COLUMNS, PARTY_COLUMNS
from accounts.registry.models import DEFINITIVE, Account, AccountType, GroupedParty
from accounts.registry.registrars import is_changeable
from core.actors import Actor
from core.web.actions import Action
from core.web.forms import ReasonForm, column_form

GROUPING_HELP = _("The system gives the party a five-character code, which then marks its trades.")

_PartyFields: Any = column_form("PartyFields", PARTY_COLUMNS)
_ClientFields: Any = column_form("ClientFields", CLIENT_COLUMNS)
InvestorForm = column_form("InvestorForm", INVESTOR_COLUMNS, vars)
DetailsForm = column_form("DetailsForm", CLIENT_COLUMNS[2:4], vars)
RenewalForm = column_form("RenewalForm", CLIENT_COLUMNS[4:])


class ClientForm(_ClientFields):
    def prepare(self) -> None:
        self.fields["id_number"].help_text = _("A NIT includes its check digit, as in 999000100-3.")
        self.fields["email"].help_text = _("Notices about its give-ups go here. Without one, the member delivers them.")
        self.fields["agreed_on"].help_text = _("Leave it empty for today.")


class PartyForm(_PartyFields):
    # A browser would otherwise insist on the holder's details for an unknown foreign third party.
    use_required_attribute = False

    def prepare(self) -> None:
        self.fields["kind"].choices = PartyKind.choices
        self.fields["kind"].initial = PartyKind.IDENTIFIED.value
        self.fields["kind"].required = True
        for column in HOLDER_COLUMNS:
            self.fields[column.name].required = self.data.get("kind") != PartyKind.UNKNOWN_FOREIGN
            self.fields[column.name].widget.attrs["data-only-if"] = f"kind={PartyKind.IDENTIFIED}"


@dataclass(frozen=True)
class Grouped:
    party: GroupedParty

    @property
    def announcement(self) -> str:
        return _("Grouped with the code %(code)s.") % {"code": self.party.code}


def group_in(actor: Actor, member: Member, segment: str, account: str, **row: Any) -> GroupedParty:
    return group_party(actor, find_omnibus(actor, member, segment, account), PartyTerms.of(row))


def _takes_investor_number(actor: Actor, holding: Account | GroupedParty) -> bool:
    return is_changeable(actor, holding) and (isinstance(holding, GroupedParty) or holding.type in DEFINITIVE)


def investor_action(needs: str) -> Action:
    label = _("Set the Deceval investor number")
    return Action("investor", label, set_investor_number, InvestorForm, needs, _takes_investor_number)


def grouping_action(needs: str) -> Action:
    return Action(
        "group",
        _("Group a third party"),
        lambda actor, account, **row: Grouped(group_party(actor, account, PartyTerms.of(row))),
        PartyForm,
        needs,
        lambda actor, account: account.type == AccountType.OMNIBUS and is_changeable(actor, account),
        GROUPING_HELP,
    )


def client_actions(needs: str) -> list[Action]:
    return [
        Action("change", _("Correct the name or email"), agreements.change_client, DetailsForm, needs),
        Action(
            "renew",
            _("Renew the agreement"),
            agreements.renew_agreement,
            RenewalForm,
            needs,
            lambda _actor, client: not client.has_agreement,
        ),
        Action(
            "end",
            _("End the agreement"),
            agreements.end_agreement,
            ReasonForm,
            needs,
            lambda _actor, client: client.has_agreement,
            _("Close its accounts and groupings first. Its records are kept."),
            danger=True,
        ),
    ]
