from datetime import date
from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.db.models import QuerySet
from django.http import HttpRequest

from core.web.shown import fields_on


class DayFilter(admin.SimpleListFilter):
    """Any one day, from a date picker. Django's own filter offers only ranges around today."""

    template = "admin/day_filter.html"

    def __init__(self, request: HttpRequest, params: Any, model: Any, model_admin: Any) -> None:
        self.title = fields_on(model, str(self.parameter_name))[-1].verbose_name
        super().__init__(request, params, model, model_admin)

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
