from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core.audit.changes import changes_in
from core.audit.models import AuditEvent
from core.staff.base import StaffAdmin
from core.staff.filters import DayFilter
from core.staff.pages import admin_url
from core.tables.columns import Kind
from core.web.menus import Section
from core.web.shown import Panel, Shown, shown


@admin.register(AuditEvent)
class AuditEventAdmin(StaffAdmin):
    menu = (Section.OVERSIGHT, 90)
    columns = [
        *shown(AuditEvent, "at"),
        Shown("what", _("What")),
        *shown(AuditEvent, "about_label"),
        Shown("who", _("Who")),
        *shown(AuditEvent, "acting_for", "channel"),
    ]
    facts = [
        *columns,
        *shown(AuditEvent, "approved_by", "note"),
        Shown("action", _("Code"), Kind.CODE),
        Shown("detail", _("Detail"), Kind.CODE, source=lambda event: event.detail_json if event.detail else ""),
    ]
    list_filter = ["actor_kind", "channel", DayFilter.on("at__date")]
    search_fields = ["about_label", "actor_label", "=action", "=acting_for"]

    def panels(self, event: AuditEvent) -> list[Panel]:
        columns = [Shown("label", _("What")), Shown("before", _("Previous value")), Shown("after", _("New value"))]
        return [Panel(_("Changes"), columns, changes_in(event))]

    def page_context(self, request: HttpRequest, event: AuditEvent) -> dict[str, Any]:
        """A button to the record that it is about, while that has a page."""
        pages = self.admin_site._registry.items()
        page = next((page for model, page in pages if model._meta.label_lower == event.about_type), None)
        subject = page and page.get_object(request, event.about_id)
        return {"tools": [(_("Open the record"), admin_url(subject))] if subject else []}
