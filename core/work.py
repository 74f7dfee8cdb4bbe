"""Background work. The database says what is due; the broker only makes it happen sooner."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass

from celery import current_app
from django.core.cache import cache
from django.db import transaction

from core.features import collect

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Job:
    """Listed as `JOBS` in a feature's `jobs.py`. It must be harmless to run twice, and at the same time."""

    name: str
    run: Callable[[], object]
    every_seconds: int = 60
    order: int = 50

    def perform(self) -> None:
        self.run()
        cache.set(f"job-finished:{self.name}", time.time(), timeout=None)

    def last_finished(self) -> float:
        return float(cache.get(f"job-finished:{self.name}", 0))


def jobs() -> list[Job]:
    return sorted(collect("jobs", "JOBS"), key=lambda job: job.order)


def wake(task: str, *arguments: int | str) -> None:
    """If the broker is down, a job's next sweep finds the work all the same."""
    try:
        current_app.send_task(task, arguments, ignore_result=True)
    except Exception as error:
        logger.warning("The broker did not take %s: %s", task, type(error).__name__)


def after_commit(task: str, *arguments: int | str) -> None:
    transaction.on_commit(lambda: wake(task, *arguments))
