from datetime import date, datetime, time
from typing import Any

from django.apps import AppConfig
from django.db import connection, models
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _

from accounts.segments.models import SegmentCode, WindowName
from core import clock
from portal.timetable import defaults


class Timetable(models.Model):
    """A segment's hours on every business day."""

    segment = models.CharField(_("segment"), max_length=12, primary_key=True, choices=SegmentCode)
    is_on = models.BooleanField(_("runs by itself"), default=False)
    day_opens = models.TimeField(_("the day opens"), default=defaults.DAY_OPENS)
    day_closes = models.TimeField(_("the day closes"), default=defaults.DAY_CLOSES)
    # By window: ["08:00", "16:30"].
    hours = models.JSONField()

    class Meta:
        verbose_name = _("timetable")
        verbose_name_plural = _("timetables")

    def __str__(self) -> str:
        return str(SegmentCode(self.segment).label)

    @property
    def windows(self) -> dict[str, tuple[time, time]]:
        """In the order of the day, which PostgreSQL does not keep in JSON."""
        kept = ((name, *self.hours[name]) for name in WindowName.values if name in self.hours)
        return {name: (time.fromisoformat(opens), time.fromisoformat(closes)) for name, opens, closes in kept}

    def span(self, window: str, day: date) -> tuple[datetime, datetime]:
        opens, closes = self.windows.get(window, (self.day_opens, self.day_closes))
        return clock.at(day, opens), clock.at(day, closes)


class Setback(models.Model):
    """A move that was due and failed. It lasts until the move is made, by the timetable or by hand."""

    class Step(models.TextChoices):
        OPEN_DAY = "open_day", _("Open the day")
        ADOPT_DAY = "adopt_day", _("Set the day's hours")
        OPEN_WINDOW = "open_window", _("Open the window")
        CLOSE_WINDOW = "close_window", _("Close the window")
        CLOSE_DAY = "close_day", _("Close the day")

    timetable = models.ForeignKey(Timetable, models.PROTECT, related_name="setbacks", verbose_name=_("segment"))
    business_date = models.DateField(_("business date"))
    step = models.CharField(_("step"), max_length=12, choices=Step)
    window = models.CharField(_("window"), max_length=20, choices=WindowName, blank=True)
    code = models.CharField(_("code"), max_length=60)
    cause = models.TextField(_("cause"))
    attempts = models.PositiveIntegerField(_("attempts"), default=0)
    since = models.DateTimeField(_("first failure"), default=clock.now)
    next_attempt_at = models.DateTimeField(_("next attempt"), default=clock.now)
    resolved_at = models.DateTimeField(_("overcome"), null=True, db_index=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["timetable", "business_date", "step", "window"], name="one_setback_per_move"
            )
        ]

    def __str__(self) -> str:
        return " · ".join(str(part) for part in (self.get_step_display(), self.get_window_display()) if part)


def create_timetables(app_config: AppConfig, **_signal: Any) -> None:
    """All switched off."""
    if app_config.label == "portal" and Timetable._meta.db_table in connection.introspection.table_names():
        for segment, hours in defaults.HOURS.items():
            Timetable.objects.get_or_create(segment=segment.value, defaults={"hours": hours})


post_migrate.connect(create_timetables)
