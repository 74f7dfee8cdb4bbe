from collections.abc import Iterator
from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.segments.models import Session
from core import formatting
from core.errors import RuleError
from core.exporting import Export
from core.web.shown import shown
from settlement.daily.models import AccountSettlement

COLUMNS = shown(AccountSettlement, "segment", "member", "account", "amount", "clearing_member")


def settlement_rows(date: date, segment: str | None) -> Iterator[Any]:
    which: dict[str, Any] = {"business_date": date} | ({"segment": segment} if segment else {})
    if not Session.objects.filter(**which).exclude(closed_at=None).exists():
        message = _("No session was closed on %(date)s.") % {"date": formatting.day(date)}
        raise RuleError("no_close", message, field="date")
    paths = [column.path for column in COLUMNS]
    return AccountSettlement.objects.filter(**which).order_by(*paths[:3]).values_list(*paths).iterator()


EXPORTS = [Export("daily-settlement", _("Daily settlement"), COLUMNS, settlement_rows, ("date",), ("segment",))]
