"""Serializers made from the columns and forms that the pages already use."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from rest_framework import serializers

from core.tables.columns import Column, Kind
from core.web.forms import ActionForm
from core.web.shown import Shown

AnySerializer = type[serializers.Serializer[Any]]


class ShownSerializer(serializers.Serializer[Any]):
    columns: Sequence[Shown]

    def to_representation(self, record: Any) -> dict[str, Any]:
        return {"id": record.pk, **as_json(self.columns, record)}


def as_json(columns: Sequence[Shown], row: Any) -> dict[str, Any]:
    return {column.name: _json_value(column, column.value(row)) for column in columns}


def _json_value(column: Column, value: Any) -> Any:
    if value is None or (value == "" and column.choices):
        return None
    if column.kind is Kind.NUMBER:
        # Always text: a JSON number would pass through a float in most clients.
        whole, _point, decimals = f"{Decimal(value) + 0:f}".partition(".")
        return f"{whole}.{decimals.rstrip('0').ljust(column.shown_places, '0')}".rstrip(".")
    if column.kind in (Kind.DATE, Kind.MOMENT):
        return _output_field(column).to_representation(value)
    return value


def _output_field(column: Column) -> serializers.Field[Any, Any, Any, Any]:
    common: dict[str, Any] = {"allow_null": True, "help_text": column.label}
    if column.kind is Kind.CHOICE and column.choices:
        common["help_text"] = ", ".join(column.choices.values)
    kinds: dict[Kind, Any] = {
        Kind.DATE: serializers.DateField,
        Kind.MOMENT: serializers.DateTimeField,
        Kind.FLAG: serializers.BooleanField,
    }
    if column.kind in (Kind.CODES, Kind.CHOICES):
        return serializers.ListField(child=serializers.CharField(), **common)
    return kinds.get(column.kind, serializers.CharField)(**common)


def shown_serializer(name: str, columns: Sequence[Shown], **extra: Any) -> AnySerializer:
    fields = {"id": serializers.IntegerField(), **{column.name: _output_field(column) for column in columns}}
    return type(f"{name}Serializer", (ShownSerializer,), {**fields, **extra, "columns": columns})


class CodeField(serializers.CharField):
    def to_internal_value(self, data: Any) -> str:
        # A JSON number has already lost its leading zeros.
        if not isinstance(data, str):
            self.fail("invalid")
        return super().to_internal_value(data).upper()


def _input_field(column: Column) -> serializers.Field[Any, Any, Any, Any]:
    may_be_empty = column.optional or column.blank
    common: dict[str, Any] = {"required": not may_be_empty, "allow_null": may_be_empty, "help_text": column.label}
    text = common | {"max_length": column.max_length, "allow_blank": may_be_empty}
    match column.kind:
        case Kind.NUMBER:
            least = Decimal(1).scaleb(-column.places) if column.positive else None
            return serializers.DecimalField(18, column.places, min_value=least, **common)
        case Kind.DATE:
            return serializers.DateField(**common)
        case Kind.FLAG:
            return serializers.BooleanField(**common)
        case Kind.CHOICE if column.choices:
            return serializers.ChoiceField(column.choices.values, **common)
        case Kind.CODE:
            return CodeField(**text)
    return serializers.CharField(**text)


class RecordSerializer(serializers.Serializer[Any]):
    def to_internal_value(self, data: Any) -> dict[str, Any]:
        """As the file reader gives a row: every column, with None where it is empty."""
        given = super().to_internal_value(data)
        if unknown := sorted(set(data) - set(self.fields)):
            raise serializers.ValidationError(dict.fromkeys(unknown, _("There is no such field.")), "unknown")
        return {name: None if given.get(name) == "" else given.get(name) for name in self.fields.keys()}  # noqa: SIM118


def record_serializer(name: str, columns: Sequence[Column]) -> AnySerializer:
    """One row of a load, as JSON."""
    return type(f"{name}Serializer", (RecordSerializer,), {each.name: _input_field(each) for each in columns})


def form_serializer(name: str, form: type[ActionForm]) -> AnySerializer | None:
    """Describes and type-checks a form's declared fields. The form itself then validates them."""
    fields = {key: _field_like(field) for key, field in form.base_fields.items()}
    return type(f"{name}Serializer", (serializers.Serializer,), fields) if fields else None


def _field_like(field: forms.Field) -> serializers.Field[Any, Any, Any, Any]:
    required = field.required and field.initial is None
    common: dict[str, Any] = {"required": required, "help_text": field.help_text or field.label}
    if isinstance(field, forms.FileField):
        return serializers.FileField(**common)
    if isinstance(field, forms.MultipleChoiceField | forms.ModelMultipleChoiceField):
        return serializers.ListField(child=serializers.CharField(), **common)
    if isinstance(field, forms.DecimalField):
        return serializers.DecimalField(18, field.decimal_places, **common)
    kinds: list[tuple[type, Any]] = [
        (forms.BooleanField, serializers.BooleanField),
        (forms.DateField, serializers.DateField),
        (forms.IntegerField, serializers.IntegerField),
    ]
    for form_kind, kind in kinds:
        if isinstance(field, form_kind):
            return kind(**common)
    if isinstance(field, forms.ChoiceField) and not isinstance(field, forms.ModelChoiceField):
        choices: Any = field.choices
        common["help_text"] = ", ".join(str(value) for value, _label in choices if value) or common["help_text"]
    return serializers.CharField(allow_blank=not field.required, trim_whitespace=False, **common)
