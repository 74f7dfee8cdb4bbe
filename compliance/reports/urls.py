from django.urls import path
from django.utils.translation import gettext_lazy as _

from compliance.reports import grid
from core.web.menus import MenuItem, Section

staff_urlpatterns = [
    path("monthly-reports/", grid.grid, name="monthly_grid"),
    path("monthly-reports/preview/", grid.preview, name="monthly_preview"),
]
STAFF_MENU = [MenuItem(Section.OVERSIGHT, 10, _("Monthly reports"), "monthly_grid")]
