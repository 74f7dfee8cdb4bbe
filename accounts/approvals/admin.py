from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from accounts.approvals import screens
from accounts.approvals.guarded import guarded_actions
from accounts.approvals.models import Approval
from core.staff.base import StaffAdmin
from core.staff.pages import duties
from core.web.menus import Section
from core.web.shown import Panel, shown


class WhoseFilter(admin.SimpleListFilter):
    title = _("who decides")
    parameter_name = "whose"

    def lookups(self, request: HttpRequest, model_admin: Any) -> Any:
        return [("chamber", _("The chamber")), ("members", _("Members"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(member__isnull=self.value() == "chamber") if self.value() else queryset


@admin.register(Approval)
class ApprovalAdmin(StaffAdmin):
    menu = (Section.PEOPLE, 10)
    in_search = True
    intro = _("Staff decide the chamber's own requests. A member's requests are decided by that member's users.")
    columns = [screens.NUMBER, *screens.COLUMNS, *shown(Approval, "member")]
    facts = [*screens.FACTS, *shown(Approval, "member")]
    list_filter = ["state", WhoseFilter]
    search_fields = ["=member__code", "requested_by__name"]
    row_actions = screens.ACTIONS

    def panels(self, approval: Approval) -> list[Panel]:
        return screens.detail_panels(approval)

    def get_actions(self, request: HttpRequest) -> dict[str, Any]:
        decides = any(guarded.duty in duties(request) for guarded in guarded_actions().values())
        return super().get_actions(request) if decides else {}
