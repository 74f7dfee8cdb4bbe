from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from core.audit.models import AuditEvent
from core.staff.base import StaffAdmin
from core.web.menus import Section
from core.web.shown import Shown, shown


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
    facts = [*columns, *shown(AuditEvent, "approved_by", "action", "note", "detail_json")]
    list_filter = ["actor_kind", "channel", "at"]
    search_fields = ["about_label", "actor_label", "=action", "=acting_for"]
