from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import get_language

from accounts.access import Seat
from accounts.web.seats import member_page
from core.staff.pages import staff_page
from portal.guides.pages import guide

TEMPLATE = "guides/guide.html"


@member_page
def member_guide(request: HttpRequest, seat: Seat) -> HttpResponseBase:
    return render(request, TEMPLATE, guide("member-guide", get_language())._asdict())


def staff_guide(request: HttpRequest) -> HttpResponseBase:
    return staff_page(request, TEMPLATE, **guide("staff-guide", get_language())._asdict())
