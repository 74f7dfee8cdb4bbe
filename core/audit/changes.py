"""What an event of `save_record` changed, as a person reads it."""

from typing import Any, NamedTuple

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist, ValidationError
from django.db import models

from core.audit.models import AuditEvent
from core.web.shown import readable, shown


class Change(NamedTuple):
    label: str
    before: str
    after: str


def changes_in(event: AuditEvent) -> list[Change]:
    """An event outlives the schema, so what no longer fits a field is left to the event's raw detail."""
    if event.action != f"{event.about_type.partition('.')[2]}.changed":
        return []
    changes = []
    for name, pair in event.detail.items():
        try:
            model = apps.get_model(event.about_type)
            field: Any = model._meta.get_field(name)
            if isinstance(pair, list) and len(pair) == 2 and not isinstance(field, models.JSONField):
                before, after = (_in_words(model(pk=event.about_id), field, value) for value in pair)
                changes.append(Change(str(shown(model, name)[0].label), before, after))
        except (LookupError, FieldDoesNotExist, ValidationError):
            continue
    return changes


def _in_words(record: models.Model, field: Any, stored: Any) -> str:
    if field.is_relation:
        return str(stored or "")
    setattr(record, field.name, value := field.to_python(stored))
    if display := getattr(record, f"get_{field.name}_display", None):
        return str(display() or "")
    return readable(shown(type(record), field.name)[0], value)
