from django.db import models
from django.utils.translation import gettext_lazy as _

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

    @property
    def parameter(self) -> Parameter:
        return parameters()[self.key]
