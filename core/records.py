"""Audited changes to reference data. The caller has already checked who may make them."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.actors import Actor
from core.audit import log
from core.errors import RuleError
from core.transactions import writing

M = TypeVar("M", bound=models.Model)


def save_record(
    actor: Actor,
    record: M,
    values: Mapping[str, Any],
    *,
    members: Iterable[str] = (),
    segment: str = "",
    note: str = "",
) -> M:
    """Sets `values`, validates and saves. Saving what is already there writes nothing."""
    with writing():
        is_new = record._state.adding
        if not is_new:
            record.refresh_from_db()
        before = {name: None if is_new else getattr(record, name) for name in values}
        changes = {name: [before[name], value] for name, value in values.items() if before[name] != value}
        if not changes and not is_new:
            return record
        for name, value in values.items():
            setattr(record, name, value)
        _validate(record)
        record.save()
        verb, summary = ("created", _("Created")) if is_new else ("changed", _("Changed"))
        action = f"{record._meta.model_name}.{verb}"
        log.record(actor, action, summary, record, members=members, segment=segment, note=note, detail=changes)
        return record


def delete_record(actor: Actor, record: models.Model, *, members: Iterable[str] = (), segment: str = "") -> None:
    with writing():
        log.record(actor, f"{record._meta.model_name}.deleted", _("Deleted"), record, members=members, segment=segment)
        record.delete()


def _validate(record: models.Model) -> None:
    try:
        record.full_clean()
    except ValidationError as error:
        field, messages = next(iter(error.message_dict.items()))
        raise RuleError("invalid", messages[0], field="" if field == NON_FIELD_ERRORS else field) from None
