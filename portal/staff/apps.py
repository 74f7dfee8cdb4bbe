from django.contrib.admin.apps import SimpleAdminConfig

from core.features import import_everywhere


class StaffSiteConfig(SimpleAdminConfig):
    """No autodiscovery: the admins of other packages would edit around the services."""

    default_site = "portal.staff.site.StaffSite"

    def ready(self) -> None:
        super().ready()
        import_everywhere("admin")
