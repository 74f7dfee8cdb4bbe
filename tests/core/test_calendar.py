import csv
import os
from datetime import date, datetime
from pathlib import Path

import pytest

from core.calendar.days import Calendar
from core.calendar.services import change_calendar, undo_change
from tests.support.chamber import refused, run

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("day", "business", "both"),
    [
        (date(2025, 6, 27), True, True),
        (date(2025, 6, 28), False, False),  # Saturday
        (date(2025, 6, 30), False, False),  # a Colombian holiday
        (date(2025, 7, 4), True, False),  # a US holiday
        (date(2025, 12, 31), False, False),  # the exchange closes on the year's last business day
        (date(2026, 7, 3), True, True),  # the Federal Reserve does not move a Saturday holiday
        (date(2026, 7, 13), False, False),  # added in 2026
    ],
)
def test_business_days(day, business, both):
    assert (Calendar().is_business_day(day), Calendar().in_both_currencies(day)) == (business, both)


def test_a_term_starts_on_the_next_business_day_and_skips_holy_week():
    assert Calendar().add(date(2026, 3, 30), 5) == date(2026, 4, 8)
    assert Calendar().add(date(2026, 4, 6), -1) == date(2026, 4, 1)


def test_staff_add_and_lift_closures(chamber):
    staff = chamber.staff().actor
    closure = change_calendar(staff, None, date=date(2025, 7, 2), market="XBOG", is_open=False, reason="Paro")
    change_calendar(staff, None, date=date(2025, 7, 4), market="FED", is_open=True, reason="Abre")
    assert not Calendar().is_business_day(date(2025, 7, 2))
    assert Calendar().in_both_currencies(date(2025, 7, 4))
    with refused("duty_required"):
        undo_change(chamber.staff("auditor").actor, closure)
    undo_change(staff, closure)
    assert Calendar().is_business_day(date(2025, 7, 2))


@pytest.mark.shared
def test_days_in_both_currencies_are_those_of_the_published_rate():
    with Path(os.environ["CRCC_SHARED"], "data/trm.csv").open(encoding="utf-8-sig") as file:
        ends = {datetime.strptime(row["VIGENCIAHASTA"], "%d/%m/%Y").date() for row in csv.DictReader(file)}
    published = {str(day) for day in ends if day.year >= 2010}
    rows = csv.DictReader(run("export", "calendar", "--from", "2010-01-01", "--to", max(ends)).splitlines())
    assert len(published) > 3500
    assert {row["date"] for row in rows if row["both_currencies"] == "1"} == published
