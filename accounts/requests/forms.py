from dataclasses import asdict

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.members.roles import Role
from accounts.registry.forms import TermsForm
from accounts.requests.models import AccountRequest
from accounts.requests.services import terms_of
from accounts.segments.models import Segment


class RequestForm(TermsForm):
    def prepare(self) -> None:
        super().prepare()
        member = self.seat.member
        segments = Segment.objects.filter(code__in=self.seat.segments(Role.ADMINISTER), takes_account_requests=True)
        self.fields["segment"].choices = [(segment.code, str(segment)) for segment in segments.order_by("code")]
        if member.is_clearing:
            del self.fields["clearing_member"]
        else:
            choices = [(clearer.code, str(clearer)) for clearer in member.clearers()]
            self.fields["clearing_member"] = forms.ChoiceField(
                label=_("Clearing member"), choices=choices, required=False
            )
        if isinstance(self.subject, AccountRequest):
            self.initial = asdict(terms_of(self.subject))
