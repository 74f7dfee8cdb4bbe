"""What the forms that open or ask for an account have in common."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.registry.loads import HOLDER_COLUMNS, TERMS_COLUMNS
from accounts.registry.models import AccountType, Registration
from core.web.forms import ActionForm, column_form

_TermsFields: Any = column_form("TermsFields", TERMS_COLUMNS)


class TermsForm(_TermsFields):
    # A browser would otherwise insist on the holder's details for an account that has no holder.
    use_required_attribute = False

    def prepare(self) -> None:
        self.fields["code"].help_text = _("Five letters or digits, as in T0101.")
        registration = self.fields["registration"]
        registration.choices, registration.initial = Registration.choices, Registration.NET.value
        registration.help_text = _("Gross is only for a foreign clearing system's MILA trades.")
        for name in ("registration", *(column.name for column in HOLDER_COLUMNS)):
            self.fields[name].widget.attrs["data-only-if"] = f"type={AccountType.THIRD_PARTY}"
        for column in HOLDER_COLUMNS:
            self.fields[column.name].required = not self.is_bound or self.data.get("type") == AccountType.THIRD_PARTY


def _members() -> list[tuple[str, str]]:
    return [("", "—"), *((member.code, str(member)) for member in Member.objects.order_by("code"))]


class ForMemberForm(ActionForm):
    """Staff say first whose it is."""

    member = forms.ChoiceField(label=_("Member"), choices=_members)
    field_order = ["member"]


class StaffTermsForm(TermsForm, ForMemberForm):
    def prepare(self) -> None:
        super().prepare()
        self.fields["clearing_member"].help_text = _(
            "Only for a non-clearing member. If left empty, its first clearing member is used."
        )
