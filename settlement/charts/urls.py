from django.urls import path
from django.utils.translation import gettext_lazy as _

from core.web.menus import MenuItem, Section
from settlement.charts.views import charts_page

urlpatterns = [path("charts/", charts_page, name="charts")]
MENU = [MenuItem(Section.SETTLEMENT, 25, _("Charts"), "charts")]
