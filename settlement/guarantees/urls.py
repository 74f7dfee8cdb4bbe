from django.urls import path
from django.utils.translation import gettext_lazy as _

from core.web.menus import MenuItem, Section
from settlement.guarantees.risk import risk_page

staff_urlpatterns = [path("risk/", risk_page, name="risk")]
STAFF_MENU = [MenuItem(Section.SETTLEMENT, 5, _("Risk"), "risk")]
