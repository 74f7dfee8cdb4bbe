from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class AccountsConfig(AppConfig):
    name = "accounts"
    verbose_name = _("Members and accounts")

    def ready(self) -> None:
        from accounts.segments.defaults import create_segments

        post_migrate.connect(create_segments, sender=self)
