"""How far a worker has got. It is kept in the cache, as the load's transaction shows nothing until it commits."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from time import monotonic

from django.core.cache import cache

from core import clock
from core.tables.columns import Row

logger = logging.getLogger(__name__)

KEPT_SECONDS = 3600
REPORT_EVERY_SECONDS = 0.5


@dataclass(frozen=True)
class Progress:
    rows: int
    percent: int
    at: datetime


def progress_of(upload_id: int) -> Progress | None:
    try:
        found = cache.get(f"upload:{upload_id}")
    except Exception:  # A cache that is down costs the progress bar, never the load.
        return None
    return Progress(*found) if found else None


def report(upload_id: int, rows: int, fraction: float) -> None:
    try:
        cache.set(f"upload:{upload_id}", (rows, min(100, int(fraction * 100)), clock.now()), KEPT_SECONDS)
    except Exception as error:
        logger.warning("The cache did not take the progress of upload %s: %s", upload_id, type(error).__name__)


def reporting(upload_id: int, rows: Iterable[Row], total: int) -> Iterator[Row]:
    """By time rather than by count, since a row may take microseconds or a hundredth of a second."""
    due = 0.0
    for done, row in enumerate(rows):
        if monotonic() >= due:
            report(upload_id, done, done / max(total, 1))
            due = monotonic() + REPORT_EVERY_SECONDS
        yield row
    report(upload_id, total, 1)
