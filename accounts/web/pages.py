"""The one page for a record or a case, and the one for an action that starts something."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.urls import URLPattern, path

from accounts.access import Seat
from accounts.web.lists import export, list_page
from accounts.web.resources import Resource, page_of
from accounts.web.seats import member_desk, member_page
from core.web.actions import Action


@member_page
def record_page(request: HttpRequest, seat: Seat, pk: int, resource: Resource) -> HttpResponseBase:
    record, desk, failed = resource.get(seat, pk), member_desk(request, seat), None
    if request.method == "POST":
        action = desk.chosen(resource.row_actions, request.POST.get("action"))

        def then(_result: object) -> str:
            return request.path if resource.rows(seat).filter(pk=pk).exists() else resource.list_url

        outcome = desk.submit(action, record, then)
        if isinstance(outcome, HttpResponseBase):
            return outcome
        failed = (action, outcome)
    context = {
        "title": resource.heading(record),
        "record": record,
        "kind": resource.title,
        "back": resource.list_url,
        "facts": [(fact.label, fact.html(record)) for fact in resource.facts or resource.columns if fact.has(record)],
        "forms": desk.offered_forms(resource.row_actions, record, failed),
        "panels": resource.panels(seat, record),
        "documents": resource.documents(seat, record),
        "history": [(event, event.who_for(seat.member.code)) for event in resource.history(seat, record)],
        "download_url": "download_document",
        "detail_template": resource.detail_template,
    }
    return render(request, "pages/record.html", context | resource.page_context(seat, record))


@member_page
def action_page(request: HttpRequest, seat: Seat, action: Action, resource: Resource) -> HttpResponseBase:
    desk = member_desk(request, seat)
    if not desk.may(action, seat.member):
        raise PermissionDenied
    if request.method == "POST":
        outcome = desk.submit(action, seat.member, lambda result: page_of(result) or resource.list_url)
        if isinstance(outcome, HttpResponseBase):
            return outcome
    else:
        outcome = desk.form(action, seat.member)
    context = {"title": action.label, "action": action, "form": outcome, "back": resource.list_url}
    return render(request, "pages/action.html", context)


def routes(resource: Resource) -> list[URLPattern]:
    name, given = resource.name, {"resource": resource}
    patterns = [
        path(f"{name}/", list_page, given, name=f"{name}-list"),
        path(f"{name}/export/", export, given, name=f"{name}-export"),
    ]
    if resource.has_page:
        patterns.append(path(f"{name}/<id:pk>/", record_page, given, name=f"{name}-detail"))
    starters = {"new": resource.create} | {tool.name: tool for tool in resource.tools}
    return patterns + [
        path(f"{name}/{slug}/", action_page, given | {"action": action}, name=f"{name}-{slug}")
        for slug, action in starters.items()
        if action
    ]
