from django.urls import path
from django.utils.translation import gettext_lazy as _

from core.web.menus import MenuItem, Section
from portal.guides import views

urlpatterns = [path("guide/", views.member_guide, name="guide")]
staff_urlpatterns = [path("guide/", views.staff_guide, name="guide")]

MENU = [MenuItem(Section.HELP, 90, _("Member's guide"), "guide")]
STAFF_MENU = [MenuItem(Section.HELP, 90, _("Staff guide"), "guide")]
