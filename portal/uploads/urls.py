from django.urls import path
from django.utils.translation import gettext_lazy as _

from core.web.menus import MenuItem, Section
from portal.uploads import api, export_pages, views

urlpatterns = [
    path("uploads/new/<slug:kind>/", views.send, name="upload"),
    path("uploads/new/<slug:kind>/template/", views.template, name="upload_template"),
    path("uploads/<id:pk>/step/", views.step, name="upload_step"),
    path("uploads/<id:pk>/file/", views.file, name="upload_file"),
    path("uploads/<id:pk>/errors/", views.errors, name="upload_errors"),
]
staff_urlpatterns = [
    path("portal/upload/new/<slug:kind>/", views.staff_send, name="upload"),
    path("portal/upload/new/<slug:kind>/template/", views.staff_template, name="upload_template"),
    path("portal/upload/<id:pk>/step/", views.staff_step, name="upload_step"),
    path("portal/upload/<id:pk>/file/", views.staff_file, name="upload_file"),
    path("portal/upload/<id:pk>/errors/", views.staff_errors, name="upload_errors"),
    path("exports/", export_pages.index, name="exports"),
    path("exports/<slug:kind>/", export_pages.page, name="export"),
]
api_urlpatterns = api.ROUTES

STAFF_MENU = [MenuItem(Section.DAY, 70, _("Exports"), "exports")]
