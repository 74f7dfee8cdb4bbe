from django.contrib import admin

from core.staff.base import StaffAdmin
from core.web.menus import Section
from core.web.shown import Panel, shown
from portal.subscriptions.columns import COLUMNS, periods_panel
from portal.subscriptions.models import Subscription


@admin.register(Subscription)
class SubscriptionAdmin(StaffAdmin):
    menu = (Section.OVERSIGHT, 77)
    columns = [COLUMNS[0], *shown(Subscription, "member", "user"), *COLUMNS[1:]]
    list_filter = ["state", "frequency"]
    search_fields = ["=member__code", "user__email", "user__name"]

    def panels(self, subscription: Subscription) -> list[Panel]:
        return [periods_panel(subscription)]
