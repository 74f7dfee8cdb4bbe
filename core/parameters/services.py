from typing import Any

from core.actors import Actor
from core.duties import require_duty
from core.errors import require_reason
from core.parameters.declared import Parameter, parameters
from core.parameters.models import Setting
from core.records import save_record
from core.transactions import writing


def set_parameter(actor: Actor, parameter: Parameter[Any], value: Any, reason: str) -> None:
    with writing(pause_intake=True):
        require_duty(actor, parameter.duty)
        require_reason(reason)
        setting, _created = Setting.objects.get_or_create(key=parameter.key)
        save_record(actor, setting, {"value": str(value)}, note=reason)


def list_parameters(**_signal: Any) -> None:
    """Gives each declared parameter a row after `migrate`, so that the admin lists it."""
    Setting.objects.bulk_create([Setting(key=key) for key in parameters()], ignore_conflicts=True)
