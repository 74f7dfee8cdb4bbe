"""The one list page."""

from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.core.exceptions import BadRequest
from django.core.paginator import InvalidPage
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from accounts.access import Seat
from accounts.web.resources import Resource
from accounts.web.seats import member_desk, member_page
from core.web.downloads import table_download
from core.web.menus import upload_links
from core.web.shown import Panel, Shown, is_sortable, values

PAGE_SIZE = 50


class ShownColumn(tables.Column):
    """A heading that sorts. The cells are a `Panel`'s, as the library inspects a signature for each."""

    def __init__(self, shown: Shown, *, sortable: bool) -> None:
        super().__init__(
            verbose_name=shown.label,
            accessor="pk",
            # The id breaks ties, or rows could repeat or vanish between pages.
            order_by=(shown.path, "pk") if sortable else None,
            orderable=sortable,
        )
        self.shown = shown


def linked_columns(resource: Resource) -> list[Shown]:
    first, *others = resource.columns
    return [first.but(link=resource.url) if resource.has_page else first, *others]


def _table(request: HttpRequest, resource: Resource, rows: QuerySet[Any]) -> tables.Table:
    columns = [
        (column.name, ShownColumn(column, sortable=is_sortable(resource.model, column)))
        for column in linked_columns(resource)
    ]
    return tables.Table(rows, extra_columns=columns, order_by=request.GET.get("sort") or None)


def ticked(request: HttpRequest) -> list[int]:
    sent = request.POST if request.method == "POST" else request.GET
    return [int(pk) for pk in sent.getlist("row") if pk.isascii() and pk.isdigit() and len(pk) < 19]


@member_page
def list_page(request: HttpRequest, seat: Seat, resource: Resource) -> HttpResponseBase:
    if request.method == "POST":
        return _act_on_ticked(request, seat, resource)
    filters = resource.filterset()(request.GET, resource.rows(seat))
    table = _table(request, resource, filters.qs if filters.is_valid() else filters.queryset.none())
    # The lazy paginator never counts, so a page costs the same whatever the size of the table.
    paging = {"per_page": PAGE_SIZE, "paginator_class": tables.LazyPaginator}
    page = request.GET.get("page", "1")
    try:
        table.paginate(page=page if len(page) < 8 else 1, **paging)
    except InvalidPage:
        table.paginate(page=1, **paging)
    records = [row.record for row in table.paginated_rows]
    desk = member_desk(request, seat)
    tools = [
        (tool.label, reverse(f"{resource.name}-{'new' if tool is resource.create else tool.name}"))
        for tool in (resource.create, *resource.tools)
        if tool and desk.offers(tool, seat.member)
    ]
    if resource.create is None or desk.offers(resource.create, seat.member):
        tools += upload_links(resource.uploads, "upload", lambda load: bool(load.role) and seat.can(load.role))
    bulk_actions = [action for action in resource.row_actions if action.bulk and desk.may(action, None)]
    senders = [(label, reverse(name)) for label, name, role in resource.send_ticked_to if seat.can(role)]
    context = {
        "title": resource.title,
        "resource": resource,
        "table": table,
        "rows": list(zip(records, Panel("", linked_columns(resource), records).cells(), strict=True)),
        "filters": filters.form,
        "is_filtered": filters.form.has_changed(),
        "tools": tools,
        "bulk_actions": bulk_actions,
        "senders": senders,
        "can_tick": bool(bulk_actions or senders),
        "export_url": reverse(f"{resource.name}-export"),
    }
    return render(request, "pages/list.html", context | resource.list_context(seat))


@member_page
def export(request: HttpRequest, seat: Seat, resource: Resource) -> HttpResponseBase:
    filters = resource.filterset()(request.GET, resource.rows(seat))
    if not filters.is_valid():
        raise BadRequest
    rows = _table(request, resource, filters.qs).data.data
    file_format = request.GET.get("format", "xlsx")
    return table_download(resource.name, file_format, resource.columns, values(resource.columns, rows))


def _act_on_ticked(request: HttpRequest, seat: Seat, resource: Resource) -> HttpResponseBase:
    desk = member_desk(request, seat)
    if not ticked(request):
        messages.warning(request, _("Tick at least one row first."))
        return redirect(request.get_full_path())
    if (url := request.POST.get("send_to")) in [reverse(name) for _label, name, _role in resource.send_ticked_to]:
        return redirect(f"{url}?{urlencode({'row': ticked(request)}, doseq=True)}")
    action = desk.chosen((each for each in resource.row_actions if each.bulk), request.POST.get("action"))
    records = list(resource.rows(seat).filter(pk__in=ticked(request)).order_by("pk"))
    form = desk.form(action, None, bound="confirmed" in request.POST)
    if form.is_valid():
        desk.submit_many(action, records, form.cleaned_data)
        return redirect(request.get_full_path())
    context = {
        "title": action.label,
        "action": action,
        "form": form,
        "hidden": [("action", action.name), ("confirmed", "1"), *(("row", record.pk) for record in records)],
        "panels": [Panel(_("Selected"), resource.columns, records)],
        "back": request.get_full_path(),
    }
    return render(request, "pages/action.html", context)
