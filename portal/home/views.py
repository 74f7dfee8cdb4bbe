from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import Seat
from accounts.web.lists import linked_columns
from accounts.web.resources import resources
from accounts.web.seats import SESSION_KEY, member_page, workplaces
from core.features import collect
from core.waiting import by_deadline
from core.web.search import found_panels
from portal.frame import open_days


@member_page
def home(request: HttpRequest, seat: Seat) -> HttpResponseBase:
    waiting = by_deadline(item for source in collect("inbox", "MEMBER_INBOX") for item in source(seat))
    panels = [panel(seat) for panel in collect("inbox", "MEMBER_PANELS")]
    context = {"title": _("Home"), "waiting": waiting, "open_days": open_days(), "panels": panels}
    return render(request, "pages/home.html", context)


@member_page
def search(request: HttpRequest, seat: Seat) -> HttpResponseBase:
    text = request.GET.get("q", "").strip()[:100]
    panels = []
    for resource in resources() if text else ():
        if resource.in_search and resource.is_for(seat):
            found = resource.searched(resource.rows(seat), text)
            panels += found_panels(resource.title, linked_columns(resource)[:7], found, resource.list_url, text)
    return render(request, "pages/search.html", {"title": _("Search"), "text": text, "panels": panels})


@require_POST
@member_page
def switch_member(request: HttpRequest, seat: Seat) -> HttpResponseBase:
    if any(member.code == request.POST.get("member") for member in workplaces(request)):
        request.session[SESSION_KEY] = request.POST["member"]
    return redirect("home")
