"""Forms gather input and hold no rule: whatever they collect goes to a service."""

import datetime
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.db import models
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext_lazy as _

from core.actors import Actor
from core.documents.store import judge_upload
from core.errors import RowsRefused, RuleError
from core.tables.columns import Column, Kind, Record

# Control characters, and the marks that reverse the direction of the text after them.
_BREAKS_A_LINE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]+")


class Renderer(TemplatesSetting):
    form_template_name = "parts/form.html"


class ActionForm(forms.Form):
    """The form of an `Action`. Override `prepare` to narrow choices or set initial values."""

    def __init__(self, *args: Any, actor: Actor, subject: Any = None, seat: Any = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.actor, self.subject, self.seat = actor, subject, seat
        self.prepare()
        self.initial = {name: _without_spare_zeros(value) for name, value in self.initial.items()}
        for field in self.fields.values():
            _use_native_picker(field)

    def prepare(self) -> None:
        pass

    def _post_clean(self) -> None:
        """A browser keeps a one-line field on one line, but the API does not, and a name must not pose as two."""
        for name, value in self.cleaned_data.items():
            if isinstance(value, str) and name in self.fields and type(self.fields[name].widget) is forms.TextInput:
                self.cleaned_data[name] = _BREAKS_A_LINE.sub(" ", value).strip()

    def add_rule_error(self, error: RuleError) -> None:
        if isinstance(error, RowsRefused):
            for problem in error.problems:
                self.add_error(None, str(problem))
        else:
            self.add_error(error.field if error.field in self.fields else None, str(error))


def _without_spare_zeros(value: Any) -> Any:
    """Where the point marks thousands, a stored 1.000000 reads as a million."""
    return Decimal(f"{value.normalize():f}") if isinstance(value, Decimal) else value


def _use_native_picker(field: forms.Field) -> None:
    pickers: list[tuple[type, str, str]] = [
        (forms.DateTimeField, "datetime-local", "%Y-%m-%dT%H:%M"),
        (forms.DateField, "date", "%Y-%m-%d"),
        (forms.TimeField, "time", "%H:%M"),
    ]
    for kind, input_type, pattern in pickers:
        if isinstance(field, kind) and not field.widget.is_hidden:
            field.widget.input_type, field.widget.format = input_type, pattern
    if isinstance(field.widget, forms.Textarea) and field.widget.attrs.get("rows") == "10":
        field.widget.attrs["rows"] = 3


def text_area(label: Any, *, required: bool = True, help_text: Any = "") -> forms.CharField:
    return forms.CharField(label=label, required=required, help_text=help_text, max_length=2000, widget=forms.Textarea)


class ReasonForm(ActionForm):
    reason = text_area(_("Reason"))


class DocumentField(forms.FileField):
    def __init__(self, **kwargs: Any) -> None:
        kwargs.setdefault("help_text", _("PDF, PNG or JPEG, up to 25 MB."))
        super().__init__(widget=forms.FileInput({"accept": ".pdf,.png,.jpg,.jpeg"}), **kwargs)

    def validate(self, value: Any) -> None:
        super().validate(value)
        try:
            if value:
                judge_upload(value)
        except RuleError as error:
            raise forms.ValidationError(error.message, error.code) from None


def model_form(model: type[models.Model], names: Sequence[str]) -> type[ActionForm]:
    """A form for some of a model's fields, filled in from the record being changed."""

    def prepare(self: ActionForm) -> None:
        if isinstance(self.subject, model):
            self.initial = {**forms.model_to_dict(self.subject, names), **self.initial}

    fields = forms.fields_for_model(model, names)
    return type(f"{model.__name__}Form", (ActionForm,), {**fields, "prepare": prepare})


def column_form(
    name: str, columns: Sequence[Column], current: Callable[[Any], Record] | None = None, key: Sequence[str] = ()
) -> type[ActionForm]:
    """A form for one row of a load. When changing a record, `current` gives its row and `key` is fixed."""

    def prepare(self: ActionForm) -> None:
        if current and self.subject is not None:
            self.initial = current(self.subject)
            for column in key:
                self.fields[column].disabled = True

    fields = {column.name: _field_for(column) for column in columns}
    return type(name, (ActionForm,), {**fields, "prepare": prepare})


class CodeField(forms.CharField):
    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        return text.upper() if text else text


class CodesField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return " ".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return str(super().clean(self.prepare_value(value))).upper().replace(",", " ").split()


class MonthField(forms.DateField):
    def to_python(self, value: Any) -> datetime.date | None:
        day = super().to_python(f"{value}-01" if isinstance(value, str) and len(value) == 7 else value)
        return day.replace(day=1) if day else None


def _field_for(column: Column) -> forms.Field:
    common: dict[str, Any] = {"label": column.label, "required": not (column.optional or column.blank)}
    text = common | {"max_length": column.max_length, "empty_value": None}
    choices = column.choices.choices if column.choices else []
    match column.kind:
        case Kind.CHOICE:
            return forms.TypedChoiceField(choices=[("", "—"), *choices], empty_value=None, **common)
        case Kind.CHOICES:
            return forms.MultipleChoiceField(choices=choices, widget=forms.CheckboxSelectMultiple, **common)
        case Kind.NUMBER:
            return forms.DecimalField(decimal_places=column.places, max_digits=18, **common)
        case Kind.DATE:
            return forms.DateField(**common)
        case Kind.FLAG:
            return forms.BooleanField(label=column.label, required=False)
        case Kind.EMAIL:
            return forms.EmailField(**text)
        case Kind.CODE:
            return CodeField(**text)
        case Kind.CODES:
            return CodesField(help_text=_("Codes separated by spaces."), **common)
    return forms.CharField(**text)
