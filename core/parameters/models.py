from django.db import models
from django.utils.translation import gettext_lazy as _

from core import formatting
from core.parameters.declared import Parameter, parameters


class Setting(models.Model):
    """The value of one `Parameter`. Empty means its default."""

    key = models.CharField(_("key"), max_length=60, primary_key=True)
    value = models.CharField(_("value"), max_length=400, blank=True)

    class Meta:
        verbose_name = _("parameter")
        verbose_name_plural = _("parameters")

    def __str__(self) -> str:
        return str(self.parameter.label)

    def get_value_display(self) -> str:
        value = self.parameter.read(self.value)
        if isinstance(value, bool):
            return str(_("Yes") if value else _("No"))
        return value if isinstance(value, str) else formatting.number(value)

    @property
    def parameter(self) -> Parameter:
        return parameters()[self.key]
