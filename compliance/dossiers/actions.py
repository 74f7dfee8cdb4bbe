from datetime import date

from django import forms
from django.http import FileResponse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from accounts.access import find_member
from compliance.dossiers import services
from compliance.explanations.models import ExplanationCase
from compliance.reports.models import MonthlyReport
from core import formatting
from core.actors import Actor
from core.duties import Duty
from core.web.actions import Action
from core.web.forms import ActionForm, CodeField


class AuthorityForm(ActionForm):
    authority = forms.CharField(label=_("Who asked for it"), required=False, max_length=200)


class PeriodForm(AuthorityForm):
    first = forms.TypedChoiceField(label=_("From month"), coerce=date.fromisoformat)
    last = forms.TypedChoiceField(label=_("To month"), coerce=date.fromisoformat)
    member = CodeField(
        label=_("Member"), required=False, max_length=12, help_text=_("Its code. Leave it empty for all.")
    )
    field_order = ["first", "last", "member"]

    def prepare(self) -> None:
        months = MonthlyReport.objects.dates("month", "month", "DESC")
        choices = [(month.isoformat(), capfirst(formatting.month(month))) for month in months]
        for name in ("first", "last"):
            self.fields[name].choices = choices  # type: ignore[attr-defined]


def _of_case(actor: Actor, case: ExplanationCase, authority: str) -> FileResponse:
    return FileResponse(services.case_file(actor, case, authority), as_attachment=True, filename=f"{case.number}.zip")


def _of_period(actor: Actor, _subject: None, first: date, last: date, member: str, authority: str) -> FileResponse:
    file = services.period_file(actor, first, last, find_member(member) if member else None, authority)
    name = "_".join(part for part in (member, f"{first:%Y-%m}", f"{last:%Y-%m}") if part)
    return FileResponse(file, as_attachment=True, filename=f"{name}.zip")


_HELP = _("A ZIP with the notices, letters, rulings, delivery records and a manifest of hashes. It is audited.")
CASE_FILE = Action(
    "dossier", _("File for an authority"), _of_case, AuthorityForm, Duty.COMPLIANCE, help=_HELP, downloads=True
)
PERIOD_FILE = Action(
    "dossier",
    _("A period's file for an authority"),
    _of_period,
    PeriodForm,
    Duty.COMPLIANCE,
    help=_HELP,
    downloads=True,
)
