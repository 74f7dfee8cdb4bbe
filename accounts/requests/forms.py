from dataclasses import asdict
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.members.roles import Role
from accounts.registry.loads import TERMS_COLUMNS
from accounts.requests.models import AccountRequest
from accounts.requests.services import terms_of
from accounts.segments.models import Segment
from core.web.forms import column_form

TermsForm: Any = column_form("TermsForm", TERMS_COLUMNS)


class RequestForm(TermsForm):
    def prepare(self) -> None:
        member = self.seat.member
        segments = Segment.objects.filter(code__in=self.seat.segments(Role.ADMINISTER), takes_account_requests=True)
        self.fields["segment"].choices = [(segment.code, str(segment)) for segment in segments.order_by("code")]
        self.fields["code"].help_text = _("Five letters or digits, as in T0101.")
        self.fields["registration"].initial = "net"
        if member.is_clearing:
            del self.fields["clearing_member"]
        else:
            choices = [(clearer.code, str(clearer)) for clearer in member.clearers()]
            self.fields["clearing_member"] = forms.ChoiceField(
                label=_("Clearing member"), choices=choices, required=False
            )
        for name in ("registration", "holder_id_type", "holder_id", "holder_name"):
            self.fields[name].widget.attrs["data-only-if"] = "type=third_party"
        if isinstance(self.subject, AccountRequest):
            self.initial = asdict(terms_of(self.subject))
