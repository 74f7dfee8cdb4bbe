from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core.actors import Actor
from core.loading import loads
from core.staff.base import StaffAdmin
from core.staff.pages import duties
from core.web.menus import Section
from core.web.shown import Panel, shown
from portal.uploads import display
from portal.uploads.access import staff_loads
from portal.uploads.models import Upload


class ContentFilter(admin.SimpleListFilter):
    title = _("Content")
    parameter_name = "kind"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return sorted(((kind, str(load.label)) for kind, load in loads().items()), key=lambda choice: choice[1])

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(kind=self.value()) if self.value() else queryset


@admin.register(Upload)
class UploadAdmin(StaffAdmin):
    menu = (Section.DAY, 60)
    in_search = True
    columns = [display.NUMBER, *display.COLUMNS, *shown(Upload, "member")]
    facts = [*columns[1:], *display.DETAILS]
    list_filter = ["state", ContentFilter]
    search_fields = ["document__filename", "=member__code"]
    change_list_template = "uploads/staff_list.html"
    detail_template = "uploads/detail.html"

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return super().changelist_view(request, {"loads": staff_loads(duties(request)), "upload_url": "admin:upload"})

    def panels(self, upload: Upload) -> list[Panel]:
        return display.panels(upload)

    def page_context(self, request: HttpRequest, upload: Upload) -> dict[str, Any]:
        return display.page_context(Actor.staff(request.user), upload, "admin:")
