"""Lives through two months of an invented chamber, up to today."""

import pkgutil
from datetime import date, datetime, time, timedelta
from importlib import import_module

from django.db import transaction

from core import clock
from core.calendar.days import DAY, Calendar, previous_month
from portal.day.services import close_day, open_day
from portal.demo import scenes as scenes_package
from portal.demo.stage import Scene, Stage

OPENING_HOUR, CLOSING_HOUR = 8, 18


def _scenes() -> list[Scene]:
    modules = sorted(module.name for module in pkgutil.iter_modules(scenes_package.__path__))
    found = [scene for name in modules for scene in import_module(f"{scenes_package.__name__}.{name}").SCENES]
    routine = [
        Scene(lambda stage: open_day(stage.staff(), stage.day, stage.segments), OPENING_HOUR),
        Scene(lambda stage: stage.days_ago and close_day(stage.staff()), CLOSING_HOUR),
    ]
    return sorted([*routine, *found], key=lambda scene: scene.hour)


def business_days(today: date) -> list[date]:
    """From late in the month before last, so that two monthly reports have something to say."""
    calendar = Calendar()
    first = min(today - 61 * DAY, previous_month(today) - 12 * DAY)
    return [day for n in range((today - first).days + 1) if calendar.is_business_day(day := first + n * DAY)]


def seed() -> None:
    started, days, scenes = clock.now(), business_days(clock.today()), _scenes()
    stage = Stage(days, days[0])
    with transaction.atomic():
        for stage.day in days:
            for minute, scene in enumerate(scenes):
                if _plays_today(scene, stage):
                    with clock.stopped(_moment(stage, scene.hour, minute, started)):
                        scene.play(stage)


def _plays_today(scene: Scene, stage: Stage) -> bool:
    if scene.hour == 0:
        return stage.day == stage.days[0]
    if stage.days_ago == 0 and scene.hour >= CLOSING_HOUR:
        return False
    return scene.days_ago is None or stage.days_ago in scene.days_ago


def _moment(stage: Stage, hour: int, step: int, started: datetime) -> datetime:
    """Never in the future, whatever the hour at which the demo is made."""
    planned = clock.at(stage.day, time(hour)) + timedelta(seconds=30 * step)
    return min(planned, started - timedelta(seconds=300 - step))
