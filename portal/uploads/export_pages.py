"""Staff's page for each `Export`: what the `export` command gives, as a spreadsheet."""

from datetime import date
from itertools import chain, islice
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.http import Http404, HttpRequest, HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.segments.models import SegmentCode
from core.actors import Actor
from core.errors import RuleError
from core.exporting import Export, exports
from core.staff.pages import staff_page
from core.web.downloads import table_download
from core.web.forms import ActionForm, CodeField, MonthField
from core.web.shown import Panel, Shown

_PLAUSIBLE = {"validators": [MinValueValidator(date(2000, 1, 1)), MaxValueValidator(date(2100, 12, 31))]}
_METHODS = [("opposite", _("By opposite position")), ("equity", _("By technical equity"))]
_OPTIONS: dict[str, tuple[type[forms.Field], Any, dict[str, Any]]] = {
    "date": (forms.DateField, _("Date"), _PLAUSIBLE),
    "from": (forms.DateField, _("First day"), _PLAUSIBLE),
    "to": (forms.DateField, _("Last day"), _PLAUSIBLE),
    "month": (MonthField, _("Month"), _PLAUSIBLE | {"help_text": _("As in 2025-06.")}),
    "segment": (forms.ChoiceField, _("Segment"), {"choices": [("", "—"), *SegmentCode.choices]}),
    "member": (CodeField, _("Member"), {"max_length": 12}),
    "method": (forms.ChoiceField, _("Method"), {"choices": _METHODS}),
}


class OptionsForm(ActionForm):
    """Its subject is the export."""

    def prepare(self) -> None:
        for name in (*self.subject.required, *self.subject.optional):
            field, label, terms = _OPTIONS[name]
            self.fields[name] = field(label=label, required=name in self.subject.required, **terms)


def _url(export: Export) -> str:
    return reverse("admin:export", args=[export.kind])


def index(request: HttpRequest) -> HttpResponseBase:
    columns = [
        Shown("label", _("Content"), link=_url),
        Shown("columns", _("Columns"), source=lambda export: ", ".join(str(each.label) for each in export.columns)),
    ]
    panel = Panel(_("Choose what to export"), columns, sorted(exports().values(), key=lambda each: str(each.label)))
    return staff_page(request, "uploads/exports.html", title=_("Exports"), panel=panel)


def page(request: HttpRequest, kind: str) -> HttpResponseBase:
    export = exports().get(kind)
    if export is None:
        raise Http404
    file_format = request.GET.get("format")
    form = OptionsForm(request.GET if file_format else None, actor=Actor.staff(request.user), subject=export)
    if "month" in form.fields:
        form.fields["month"].widget.input_type = "month"
    if file_format and form.is_valid():
        try:
            rows = iter(export.rows(**{name: value or None for name, value in form.cleaned_data.items()}))
            # An export may refuse only when its first row is asked for, too late once a download has begun.
            first = list(islice(rows, 1))
            return table_download(kind, file_format, export.columns, chain(first, rows))
        except RuleError as error:
            form.add_rule_error(error)
    back = reverse("admin:exports")
    return staff_page(request, "uploads/export.html", title=export.label, form=form, kind=_("Exports"), back=back)
