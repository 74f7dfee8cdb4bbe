from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.people import posts, staff
from accounts.segments.models import SegmentCode
from accounts.signin.forms import PASSWORD_ADVICE, password_field
from accounts.users.models import Membership
from core.duties import Duty
from core.web.forms import ActionForm, DocumentField, ReasonForm


def _ticks(label: Any, choices: Any, *, required: bool = True) -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(
        label=label, choices=choices, required=required, widget=forms.CheckboxSelectMultiple
    )


class RolesForm(ActionForm):
    """A list of roles for each segment, shown as one grid."""

    template_name = "people/roles_form.html"

    derivatives = _ticks(SegmentCode.DERIVATIVES.label, Role.choices, required=False)
    fixed_income = _ticks(SegmentCode.FIXED_INCOME.label, Role.choices, required=False)
    equities = _ticks(SegmentCode.EQUITIES.label, Role.choices, required=False)
    fx = _ticks(SegmentCode.FX.label, Role.choices, required=False)

    def prepare(self) -> None:
        offered = set(self.seat.segments(Role.ADMINISTER)) & set(self.seat.member.segment_codes())
        # A segment that is sent all the same stays, so that the service refuses it and it is not ignored.
        for segment in set(SegmentCode.values) - offered - set(self.data):
            del self.fields[segment]
        if isinstance(self.subject, Membership):
            for role, segment in posts.asked_for(self.subject):
                self.initial.setdefault(segment, []).append(role)

    def segment_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name in SegmentCode.values]

    def other_fields(self) -> list[tuple[forms.BoundField, Any]]:
        return [(field, field.errors) for field in self if field.name not in SegmentCode.values]

    def grid(self) -> list[tuple[Role, list[tuple[forms.BoundField, bool]]]]:
        return [(role, [(field, role in (field.value() or ())) for field in self.segment_fields()]) for role in Role]


class PersonForm(ActionForm):
    name = forms.CharField(label=_("Name"), max_length=200)
    email = forms.EmailField(label=_("Email"), max_length=200)


class InvitationForm(PersonForm, RolesForm):
    pass


class EvidenceForm(ActionForm):
    document = DocumentField(label=_("Power of attorney or certificate"))


class AdministratorForm(PersonForm):
    member = forms.ModelChoiceField(
        Member.objects.order_by("code"), label=_("Member"), to_field_name="code", empty_label="—"
    )
    segments = _ticks(_("Segments"), SegmentCode.choices, required=False)
    field_order = ["member"]

    def prepare(self) -> None:
        self.fields["segments"].help_text = _("Tick none for all the segments of the member.")


class SegmentsForm(ReasonForm):
    segments = _ticks(_("Segments"), SegmentCode.choices)
    field_order = ["segments"]


class GroupsForm(ActionForm):
    groups = _ticks(_("Groups"), Duty.choices)

    def prepare(self) -> None:
        if self.subject:
            self.initial = {"groups": staff.groups_of(self.subject)}


class StaffInvitationForm(GroupsForm, PersonForm):
    pass


class NewcomerForm(ActionForm):
    name = forms.CharField(label=_("Your full name"), max_length=200)
    password = password_field(_("Password"), PASSWORD_ADVICE)
    again = password_field(_("The same password again"))

    def clean(self) -> None:
        typed = self.cleaned_data
        if "password" in typed and "again" in typed and typed["password"] != typed["again"]:
            self.add_error("again", _("The two passwords differ."))
