from datetime import date
from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _


class DayFilter(admin.SimpleListFilter):
    """Any one day, from a date picker. Django's own filter offers only ranges around today."""

    title = _("date")
    template = "admin/day_filter.html"

    @classmethod
    def on(cls, field: str) -> Any:
        return type("DayFilter", (cls,), {"parameter_name": field})

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        self.others = [(key, value) for key, value in request.GET.items() if key not in (self.parameter_name, "p")]
        return []

    def has_output(self) -> bool:
        return True

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if not (value := self.value()):
            return queryset
        try:
            return queryset.filter(**{str(self.parameter_name): date.fromisoformat(value)})
        except ValueError as error:
            raise IncorrectLookupParameters(error) from None
