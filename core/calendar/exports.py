from collections.abc import Iterator
from datetime import date

from django.utils.translation import gettext_lazy as _

from core.calendar.days import DAY, Calendar
from core.errors import RuleError
from core.exporting import Export
from core.tables.columns import Column, Kind


def calendar_rows(start: date, end: date) -> Iterator[tuple[date, bool, bool]]:
    if end < start:
        raise RuleError("bad_period", _("The period ends before it starts."))
    calendar = Calendar()
    days = (start + DAY * offset for offset in range((end - start).days + 1))
    return ((day, calendar.is_business_day(day), calendar.in_both_currencies(day)) for day in days)


EXPORTS = [
    Export(
        "calendar",
        _("Calendar"),
        [
            Column("date", _("Date"), Kind.DATE),
            Column("business_day", _("Business day"), Kind.FLAG),
            Column("both_currencies", _("Business day in both currencies"), Kind.FLAG),
        ],
        lambda **options: calendar_rows(options["from"], options["to"]),
        required=("from", "to"),
    )
]
