"""The admin of every model. Nothing is edited in place: each change is an `Action`, and so a service."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, ClassVar

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.utils import unquote
from django.core.paginator import Paginator
from django.db.models import Model, QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.urls import URLPattern, path, reverse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.audit.log import history
from core.documents.models import Document
from core.documents.store import documents_of
from core.outbox.queue import notices_of
from core.staff.pages import action_page, admin_url, duties, staff_desk, staff_page
from core.web.actions import Action
from core.web.downloads import table_download
from core.web.menus import Section, upload_links
from core.web.shown import Panel, Shown, is_sortable, joins_for, values


class CappedPaginator(Paginator[Any]):
    """Counting a million rows would cost more than showing the page. Past the cap, filter or export."""

    CAP = 5000

    @cached_property
    def count(self) -> int:
        rows: Any = self.object_list
        return int(rows.order_by().values("pk")[: self.CAP].count())


class StaffAdmin(admin.ModelAdmin[Any]):
    # Where it stands in the menu, or None to leave it out.
    menu: tuple[str, int] | None = (Section.REFERENCE, 50)
    # Whether the search box at the top looks here, with `search_fields`.
    in_search = False
    intro: StrOrPromise = ""
    # Kinds of load whose upload page the list links to.
    uploads: Sequence[str] = ()
    columns: Sequence[Shown] = ()
    # What a record's page lists. By default, the columns.
    facts: Sequence[Shown] = ()
    create: Action | None = None
    row_actions: Sequence[Action] = ()
    # Actions of the list as a whole, each with a page of its own.
    tools: Sequence[Action] = ()
    # A template included in a record's page, given `record` and whatever `page_context` adds.
    detail_template = ""

    paginator = CappedPaginator
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER
    list_per_page = 50
    ordering: ClassVar[Any] = ["-pk"]
    change_list_template = "admin/staff_list.html"

    def panels(self, record: Any) -> list[Panel]:
        return []

    def documents(self, record: Any) -> list[Document]:
        return list(documents_of(record))

    def page_context(self, request: HttpRequest, record: Any) -> dict[str, Any]:
        return {}

    def has_module_permission(self, request: HttpRequest) -> bool:
        return bool(duties(request))

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return bool(duties(request))

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.create is not None and staff_desk(request).may(self.create, None)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_list_display(self, request: HttpRequest) -> Any:
        return [self._display(column) for column in self.columns]

    def get_list_select_related(self, request: HttpRequest) -> Any:
        return [*joins_for(self.model, self.columns), *(self.list_select_related or ())]  # type: ignore[misc]

    def _display(self, column: Shown) -> Callable[[Any], str]:
        def cell(record: Any) -> str:
            return column.html(record)

        cell.__name__ = f"{column.name} {column.css}".strip()
        ordering = column.path if is_sortable(self.model, column) else None
        return admin.display(description=column.label, ordering=ordering)(cell)

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        number = getattr(self.model, "pk_of", lambda _text: None)(search_term)
        if number is not None:
            return queryset.filter(pk=number), False
        return super().get_search_results(request, queryset, search_term.replace("\0", ""))

    @property
    def url_prefix(self) -> str:
        return f"{self.opts.app_label}_{self.opts.model_name}"

    @property
    def list_url(self) -> str:
        return reverse(f"admin:{self.url_prefix}_changelist")

    def get_urls(self) -> list[URLPattern]:
        routes: list[tuple[str, Any, str]] = [
            ("", self.changelist_view, "changelist"),
            ("export/<slug:file_format>/", self.export_view, "export"),
            ("<path:object_id>/change/", self.change_view, "change"),
            ("add/", self.add_view, "add"),
            *((f"do/{tool.name}/", partial(self.tool_view, tool=tool), tool.name) for tool in self.tools),
        ]
        return [
            path(route, self.admin_site.admin_view(view), name=f"{self.url_prefix}_{name}")
            for route, view, name in routes
        ]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        desk = staff_desk(request)
        tools = [
            (tool.label, reverse(f"admin:{self.url_prefix}_{tool.name}"))
            for tool in self.tools
            if desk.offers(tool, None)
        ]
        if self.create and self.has_add_permission(request):
            tools.insert(0, (self.create.label, reverse(f"admin:{self.url_prefix}_add")))
        tools += upload_links(self.uploads, "admin:upload", lambda load: load.duty in duties(request))
        context = {"title": capfirst(self.opts.verbose_name_plural), "tools": tools}
        return super().changelist_view(request, context | (extra_context or {}))

    def export_view(self, request: HttpRequest, file_format: str) -> HttpResponseBase:
        try:
            rows = self.get_changelist_instance(request).queryset
        except IncorrectLookupParameters:
            raise Http404 from None
        return table_download(str(self.opts.model_name), file_format, self.columns, values(self.columns, rows))

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> Any:
        if self.create is None:
            raise Http404
        return self.tool_view(request, self.create)

    def tool_view(self, request: HttpRequest, tool: Action) -> HttpResponseBase:
        def then(result: Any) -> str:
            has_page = isinstance(result, Model) and self.admin_site.is_registered(type(result))
            return admin_url(result) if has_page else self.list_url

        return action_page(request, tool, self.list_url, then)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> Any:
        record = self.get_object(request, unquote(object_id))
        if record is None:
            raise Http404
        desk, failed = staff_desk(request), None
        if request.method == "POST":
            action = desk.chosen(self.row_actions, request.POST.get("action"))
            outcome = desk.submit(action, record, lambda _result: request.path if record.pk else self.list_url)
            if isinstance(outcome, HttpResponseBase):
                return outcome
            failed = (action, outcome)
        return staff_page(
            request,
            "pages/record.html",
            title=str(record),
            record=record,
            kind=capfirst(self.opts.verbose_name_plural),
            back=self.list_url,
            facts=[(fact.label, fact.html(record)) for fact in self.facts or self.columns if fact.has(record)],
            forms=desk.offered_forms(self.row_actions, record, failed),
            panels=self.panels(record),
            documents=self.documents(record),
            notices=notices_of(record),
            history=[(event, event.who) for event in history(record).reverse()[:200]],
            download_url="admin:download_document",
            detail_template=self.detail_template,
            **self.page_context(request, record),
        )

    def get_actions(self, request: HttpRequest) -> dict[str, Any]:
        desk = staff_desk(request)
        return {
            action.name: (partial(_act_on_many, action=action), action.name, action.label)
            for action in self.row_actions
            if action.bulk and desk.may(action, None)
        }


def _act_on_many(
    model_admin: StaffAdmin, request: HttpRequest, rows: QuerySet[Any], action: Action
) -> HttpResponseBase | None:
    desk, records = staff_desk(request), list(rows.order_by("pk")[: CappedPaginator.CAP])
    form = desk.form(action, None, bound="confirmed" in request.POST)
    if form.is_valid():
        desk.submit_many(action, records, form.cleaned_data)
        return None
    hidden = [("action", action.name), ("confirmed", "1"), *(("_selected_action", row.pk) for row in records)]
    return staff_page(
        request,
        "pages/action.html",
        title=action.label,
        action=action,
        form=form,
        hidden=hidden,
        panels=[Panel(_("Selected"), model_admin.columns, records)],
        back=model_admin.list_url,
    )
