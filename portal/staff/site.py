"""The branded admin: its home page is the staff's inbox, and it has no sign-in of its own."""

from typing import Any

from django.conf import settings
from django.contrib import admin
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.urls import path, reverse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django.views.generic import RedirectView

from core.features import collect
from core.web.menus import Section, section_near


class StaffSite(admin.AdminSite):
    site_header = site_title = settings.CHAMBER_NAME
    index_title = _("Back office")
    site_url = None
    final_catch_all_view = False

    def has_permission(self, request: HttpRequest) -> bool:
        from core.staff.pages import duties

        return bool(duties(request))

    def login(self, request: HttpRequest, extra_context: Any = None) -> Any:
        """Everybody signs in on the portal's page, where the throttle and the second factor are."""
        if request.user.is_authenticated:
            raise PermissionDenied
        return redirect_to_login(request.GET.get("next") or reverse("admin:index"))

    def get_urls(self) -> list[Any]:
        from portal.staff import home

        pages = [
            path("", home.inbox, name="index"),
            path("search/", home.search, name="search"),
            *collect("urls", "staff_urlpatterns"),
        ]
        return [
            path("login/", self.login, name="login"),
            path("logout/", RedirectView.as_view(pattern_name="account_logout"), name="logout"),
            *(path(str(page.pattern), self.admin_view(page.callback), name=page.name) for page in pages),
            *(
                path(f"{model._meta.app_label}/{model._meta.model_name}/", (model_admin.urls, None, None))
                for model, model_admin in self._registry.items()
            ),
        ]

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        return []

    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        return super().each_context(request) | {"menu": self._menu(request)}

    def _menu(self, request: HttpRequest) -> list[Any]:
        items = [
            (item.section, item.order, item.label, reverse(f"admin:{item.url_name}"))
            for item in collect("urls", "STAFF_MENU")
        ]
        model_admin: Any
        for model, model_admin in self._registry.items():
            if model_admin.menu:
                items.append((*model_admin.menu, capfirst(model._meta.verbose_name_plural), model_admin.list_url))
        admins: list[Any] = list(self._registry.values())
        here = next((each for each in admins if not each.menu and request.path.startswith(each.list_url)), None)
        return Section.arrange(items, request.path, section_near(here, admins))
