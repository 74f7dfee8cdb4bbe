from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core import formatting
from core.duties import duties_of
from core.parameters.declared import parameters
from core.parameters.models import Setting
from core.parameters.services import set_parameter
from core.staff.base import StaffAdmin
from core.web.actions import Action
from core.web.forms import ActionForm
from core.web.shown import Shown


class ValueForm(ActionForm):
    def prepare(self) -> None:
        parameter = self.subject.parameter
        bounds = {"min_value": parameter.least, "max_value": parameter.most}
        fields: dict[type, forms.Field] = {
            bool: forms.BooleanField(required=False),
            int: forms.IntegerField(**bounds),
            Decimal: forms.DecimalField(**bounds, decimal_places=6),
            str: forms.CharField(max_length=400),
        }
        field = self.fields["value"] = fields[type(parameter.default)]
        field.label, field.initial = parameter.label, parameter.get()


def _readable(value: Any) -> str:
    if isinstance(value, bool):
        return str(_("Yes") if value else _("No"))
    return value if isinstance(value, str) else formatting.number(value)


@admin.register(Setting)
class SettingAdmin(StaffAdmin):
    columns = [
        Shown("label", _("Parameter"), source="parameter.label"),
        Shown("current", _("Value"), source=lambda setting: _readable(setting.parameter.get())),
        Shown("default", _("Default"), source=lambda setting: _readable(setting.parameter.default)),
        Shown("article", _("Article"), source="parameter.article"),
    ]
    ordering = ["key"]
    row_actions = [
        Action(
            "change",
            _("Change the value"),
            lambda actor, setting, value: set_parameter(actor, setting.parameter, value),
            ValueForm,
            when=lambda actor, setting: setting.parameter.duty in duties_of(actor),
        )
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Setting]:
        return super().get_queryset(request).filter(key__in=parameters())
