"""A kind of record as members see it.

One subclass, listed as `RESOURCES` in a feature's `resources.py`, gives the list with its filters and
exports, the record's page with its actions, the entry in the search box, and the API. They cannot drift
apart, and `queryset` is the only door to the rows.
"""

from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import Any

import django_filters
from django import forms
from django.core.exceptions import PermissionDenied
from django.db.models import Model, Q, QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.text import capfirst, format_lazy
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts.access import Seat
from accounts.members.roles import Role
from accounts.tokens.models import Scope
from core.audit.log import history
from core.audit.models import Audience, AuditEvent
from core.documents.models import Document
from core.documents.store import documents_of
from core.features import collect
from core.outbox.queue import notices_of
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.forms import CodeField
from core.web.shown import Panel, Shown, joins_for


class CodeFilter(django_filters.CharFilter):
    field_class = CodeField


class _YesOrNo(forms.NullBooleanSelect):
    """Django words the empty choice as "Unknown"."""

    def __init__(self, attrs: Any = None) -> None:
        super().__init__(attrs)
        self.choices = [("unknown", "—"), ("true", _("Yes")), ("false", _("No"))]


class Resource:
    # Its path, in the portal and in the API, and the start of its URL names.
    name: str
    model: type[Model]
    title: StrOrPromise
    intro: StrOrPromise = ""
    # What an empty list says to do next.
    empty: StrOrPromise
    menu: tuple[str, int] | None = None
    needs: str = Role.READ
    # A segment without which it is left out of the menu.
    segment: str | None = None
    # The scope that a token needs for its actions.
    scope: str = Scope.CASES

    columns: Sequence[Shown]
    ordering: Sequence[str] = ("-pk",)
    # Names of columns to filter by.
    filter_by: Sequence[str] = ()
    # Lookups for the search box. One that does not end in `icontains` is given the text in upper case.
    search: Sequence[str] = ()
    # Whether the search box at the top of every page looks here.
    in_search = True
    # Further `select_related` paths, for computed columns.
    joins: Sequence[str] = ()
    # Kinds of load whose upload page the list links to.
    uploads: Sequence[str] = ()
    # The name of a date column. With one, users can have the list emailed to them, period by period.
    report_by = ""
    refresh_seconds = 0
    # Pages that take the ticked rows as `?row=…`: (label, URL name, role).
    send_ticked_to: Sequence[tuple[StrOrPromise, str, str]] = ()
    # A template included above the list.
    list_template = ""

    has_page = True
    facts: Sequence[Shown] = ()
    # A template included in a record's page, given `record` and whatever `page_context` adds.
    detail_template = ""
    # The subject of `create` and of the `tools` is the member.
    create: Action | None = None
    tools: Sequence[Action] = ()
    row_actions: Sequence[Action] = ()

    def queryset(self, seat: Seat) -> QuerySet[Any]:
        """Only what this seat may see: go through `seat.own`, `seat.filed` or `seat.by_account`."""
        raise NotImplementedError

    def is_for(self, seat: Seat) -> bool:
        return seat.can(self.needs, self.segment)

    def panels(self, seat: Seat, record: Any) -> list[Panel]:
        return []

    def page_context(self, seat: Seat, record: Any) -> dict[str, Any]:
        return {}

    def list_context(self, seat: Seat) -> dict[str, Any]:
        return {}

    def heading(self, record: Any) -> str:
        return str(record)

    def documents(self, seat: Seat, record: Any) -> list[Document]:
        notices = seat.filed(notices_of(record))
        issued = Document.objects.filter(about_type="core.notice", about_id__in=[str(n.pk) for n in notices])
        return list(seat.filed(documents_of(record) | issued))

    def history(self, seat: Seat, record: Any) -> list[AuditEvent]:
        events = history(record)
        told = seat.filed(Audience.objects.filter(event__in=events.values("pk")))
        return list(events.filter(pk__in=told.values("event")).reverse()[:200])

    def url(self, record: Any) -> str:
        return reverse(f"{self.name}-detail", args=[record.pk]) if self.has_page else ""

    @property
    def list_url(self) -> str:
        return reverse(f"{self.name}-list")

    def rows(self, seat: Seat) -> QuerySet[Any]:
        if not seat.can(self.needs):
            raise PermissionDenied
        joins = [*joins_for(self.model, self.columns), *self.joins]
        rows = self.queryset(seat).order_by(*self.ordering)
        return rows.select_related(*joins) if joins else rows

    def get(self, seat: Seat, pk: int) -> Any:
        return get_object_or_404(self.rows(seat), pk=pk)

    def searched(self, rows: QuerySet[Any], text: str) -> QuerySet[Any]:
        text = text.replace("\0", "").strip()
        if (number := getattr(self.model, "pk_of", lambda _text: None)(text)) is not None:
            return rows.filter(pk=number)
        terms = [Q(**{lookup: text if "icontains" in lookup else text.upper()}) for lookup in self.search]
        return rows.filter(reduce(or_, terms)) if terms else rows.none()

    def filterset(self) -> type[django_filters.FilterSet]:
        filters: dict[str, django_filters.Filter] = {}
        if self.search:
            filters["q"] = django_filters.CharFilter(
                label=_("Search"), method=lambda rows, _name, text: self.searched(rows, text)
            )
        columns = {column.name: column for column in self.columns}
        for name in self.filter_by:
            filters |= _filters_for(columns[name])
        return type(f"{type(self).__name__}Filters", (django_filters.FilterSet,), filters)


def _filters_for(column: Shown) -> dict[str, django_filters.Filter]:
    common = {"field_name": column.path, "label": column.label}
    if column.choices:
        return {column.name: django_filters.ChoiceFilter(choices=column.choices.choices, empty_label="—", **common)}
    if column.kind is Kind.FLAG:
        return {column.name: django_filters.BooleanFilter(widget=_YesOrNo, **common)}
    if column.kind in (Kind.DATE, Kind.MOMENT):
        prefix = "date__" if column.kind is Kind.MOMENT else ""
        bounds = (("from", "gte", _("from")), ("to", "lte", _("to")))
        return {
            f"{column.name}_{suffix}": django_filters.DateFilter(
                column.path,
                prefix + lookup,
                label=capfirst(word) if column.name == "at" else format_lazy("{} {}", column.label, word),
                widget=forms.DateInput({"type": "date"}),
            )
            for suffix, lookup, word in bounds
        }
    if column.kind is Kind.CODE:
        return {column.name: CodeFilter(**common)}
    return {column.name: django_filters.CharFilter(lookup_expr="icontains", **common)}


def resources() -> tuple[Resource, ...]:
    return collect("resources", "RESOURCES")


def page_of(record: Any) -> str:
    """The portal's page for a record, if it has one."""
    matching = (each for each in resources() if type(record) is each.model and each.has_page)
    return next((resource.url(record) for resource in matching), "")
