"""Template filters, available in every template."""

from datetime import datetime
from typing import Any

from django import template

from core import clock, formatting
from core.audit.changes import changes_in
from core.waiting import Waiting

register = template.Library()


@register.filter
def number(value: Any, places: int = 0) -> str:
    return "" if value is None or value == "" else formatting.number(value, places)


@register.filter
def amount(value: Any) -> str:
    return number(value, 2)


@register.filter
def time_left(until: datetime) -> str:
    hours, minutes = divmod(max(0, int((until - clock.now()).total_seconds()) // 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"


register.filter("long_day", formatting.long_day)
register.filter("changes", changes_in)
register.filter("is_overdue", Waiting.is_overdue)
