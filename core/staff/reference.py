"""Adding and changing reference data in the admin, with the columns and the service of its load."""

from collections.abc import Callable, Sequence
from typing import Any

from django.db.models import Model
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.actors import Actor
from core.duties import Duty
from core.errors import Conflict
from core.tables.columns import Column, Record
from core.web.actions import Action
from core.web.forms import column_form


def reference_actions(
    model: type[Model],
    add_label: StrOrPromise,
    save: Callable[[Actor, Record], Any],
    columns: Sequence[Column],
    current: Callable[[Any], Record],
    *,
    key: Sequence[str] = ("code",),
    duty: str = Duty.OPERATIONS,
) -> list[Action]:
    """The actions to add and to change. `current` gives a record as a row of the load."""

    def run(actor: Actor, record: Model | None, **row: Any) -> Any:
        # A load updates a known code; a person who chose "add" would not expect that.
        if record is None and key == ("code",) and model._default_manager.filter(code=row["code"]).exists():
            raise Conflict("code_taken", _("That code is already in use."), field="code")
        return save(actor, row)

    form = column_form(f"{model.__name__}Form", columns, current, key)
    return [Action("add", add_label, run, form, duty), Action("change", _("Change"), run, form, duty)]
