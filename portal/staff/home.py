from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from core.features import collect
from core.staff.pages import admin_url, duties, staff_page
from core.waiting import by_deadline
from core.web.search import found_panels
from portal.frame import open_days


def inbox(request: HttpRequest) -> HttpResponse:
    waiting = (item for source in collect("inbox", "STAFF_INBOX") for item in source(duties(request)))
    panels = [panel() for panel in collect("inbox", "STAFF_PANELS")]
    context = {"waiting": by_deadline(waiting), "open_days": open_days(), "panels": panels}
    return staff_page(request, "pages/home.html", title=_("Home"), **context)


def search(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").strip()[:100]
    panels = []
    model_admin: Any
    for model, model_admin in admin.site._registry.items() if text else ():
        if model_admin.in_search:
            rows, _duplicates = model_admin.get_search_results(request, model_admin.get_queryset(request), text)
            rows = rows.select_related(*model_admin.get_list_select_related(request) or [None])
            first, *others = model_admin.columns
            title = str(capfirst(model._meta.verbose_name_plural))
            panels += found_panels(title, [first.but(link=admin_url), *others[:5]], rows, model_admin.list_url, text)
    return staff_page(request, "pages/search.html", title=_("Search"), text=text, panels=panels)
