from django.apps import AppConfig
from django.db.models import CharField, TextField
from django.db.models.signals import post_migrate
from django.urls import register_converter
from django.utils.translation import gettext_lazy as _


class CoreConfig(AppConfig):
    name = "core"
    verbose_name = _("Records and notices")

    def ready(self) -> None:
        from core import append_only, duties
        from core.parameters.services import list_parameters
        from core.web.converters import IdConverter
        from core.web.search import ContainsIgnoringAccents

        register_converter(IdConverter, "id")
        for text_field in (CharField, TextField):
            text_field.register_lookup(ContainsIgnoringAccents)
        post_migrate.connect(append_only.install_triggers, sender=self)
        post_migrate.connect(duties.create_groups, sender=self)
        post_migrate.connect(list_parameters, sender=self)
