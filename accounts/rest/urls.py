from django.urls import path
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView
from drf_spectacular.views import SpectacularJSONAPIView

from core.web.menus import MenuItem, Section

api_urlpatterns = [
    path("schema/", SpectacularJSONAPIView.as_view(authentication_classes=[]), name="api-schema"),
    path("docs/", TemplateView.as_view(template_name="pages/api_docs.html"), name="api-docs"),
]
MENU = [MenuItem(Section.HELP, 95, _("API reference"), "api-docs")]
