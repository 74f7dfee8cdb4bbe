"""The same pages on two sites, turn about, so that noise on the machine falls on both alike."""

import json
import math
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from benchmark.site import Site

TARGET = 1.5
# The p95 of twenty is the second slowest, so two hiccups can decide it. A page over the target is timed at length.
REPEATS, REPEATS_IF_OVER = 20, 100


def page_times(large: Site, small: Site) -> dict[str, tuple[float, float]]:
    """Each page's p95 on both, in milliseconds."""
    with _visitor(large) as first, _visitor(small) as second:
        pages, _the_same = (json.loads(visitor.stdout.readline()) for visitor in (first, second))
        times = {page: _p95s(first, second, page, REPEATS) for page in pages}
        over = [page for page, (ours, against) in times.items() if ours > TARGET * against]
        return times | {page: _p95s(first, second, page, REPEATS_IF_OVER) for page in over}


@contextmanager
def _visitor(site: Site) -> Iterator[Any]:
    pipe = subprocess.PIPE
    with subprocess.Popen(site.step_command("pages"), env=site.env, stdin=pipe, stdout=pipe, text=True) as process:
        yield process
        process.communicate()


def _p95s(first: Any, second: Any, page: str, repeats: int) -> tuple[float, float]:
    # The first request compiles templates and fills caches.
    _warm_up, *rounds = [(_time(first, page), _time(second, page)) for _ in range(repeats + 1)]
    ours, against = (sorted(times)[math.ceil(0.95 * repeats) - 1] for times in zip(*rounds, strict=True))
    return ours, against


def _time(visitor: Any, page: str) -> float:
    print(page, file=visitor.stdin, flush=True)
    return float(visitor.stdout.readline())
