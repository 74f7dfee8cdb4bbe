from django.contrib import admin
from django.urls import include, path
from django.views.i18n import set_language

from accounts.rest import views as api
from accounts.web import pages
from accounts.web.resources import resources
from core.features import collect

api_urlpatterns = [
    *collect("urls", "api_urlpatterns"),
    *(route for resource in resources() for route in api.routes(resource)),
]

urlpatterns = [
    path("admin/", admin.site.urls),
    path("api/v1/", include(api_urlpatterns)),
    path("language/", set_language, name="set_language"),
    *collect("urls", "urlpatterns"),
    *(route for resource in resources() for route in pages.routes(resource)),
]

handler400 = "portal.errors.bad_request"
handler403 = "portal.errors.forbidden"
handler404 = "portal.errors.not_found"
handler500 = "portal.errors.server_error"
