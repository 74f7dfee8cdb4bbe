"""Fifty signed-in users for a minute on gunicorn, on loopback, while a large file of trades loads."""

import http.client
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from random import Random
from typing import Any
from urllib.parse import urlencode

from benchmark.files import MEMBERS
from benchmark.pages import allocation_form, signed_in
from operations.journal.models import Part
from portal.demo.processes import is_listening

USERS, SECONDS = 50, 60
PAGES = ["/", "/unallocated/", "/trade-sides/", "/positions/", "/holdings/", "/moves/"]
CSRF = "x" * 32


def _browse(port: int, session: str, forms: list[dict[str, Any]], seed: int) -> list[tuple[float, bool]]:
    """One request in five is an allocation. The user thinks for one to three seconds between requests."""
    pick, results, stop_at = Random(seed), [], time.monotonic() + SECONDS
    headers = {
        "Cookie": f"sessionid={session}; csrftoken={CSRF}",
        "X-CSRFToken": CSRF,
        "Content-Type": "application/x-www-form-urlencoded",
    }
    while time.sleep(pick.uniform(1, 3)) or time.monotonic() < stop_at:  # type: ignore[func-returns-value]
        writes = bool(forms) and pick.random() < 0.2
        method, path, body = (
            ("POST", "/allocate/", urlencode(forms.pop())) if writes else ("GET", pick.choice(PAGES), None)
        )
        started, link = time.perf_counter(), http.client.HTTPConnection("127.0.0.1", port, timeout=120)
        try:
            link.request(method, path, body, headers)
            response = link.getresponse()
            response.read()
            succeeded = response.status == (302 if writes else 200)
        except OSError:
            succeeded = False
        link.close()
        results.append((time.perf_counter() - started, succeeded))
    return results


def run(trades: str) -> str:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    people = [
        (
            signed_in(f"{code.lower()}@example.com").cookies["sessionid"].value,
            [allocation_form(part) for part in Part.objects.filter(member__code=code, account__code="D0001")[:20]],
        )
        for code in MEMBERS[:USERS]
    ]
    gunicorn = [sys.executable, "-m", "gunicorn", "-c", "python:portal.gunicorn", "--bind", f"127.0.0.1:{port}"]
    with subprocess.Popen(gunicorn, stderr=subprocess.DEVNULL) as web:
        try:
            while not is_listening(port) and web.poll() is None:
                time.sleep(0.2)
            load = [sys.executable, "manage.py", "load", "trades", trades]
            with subprocess.Popen(load, stdout=subprocess.DEVNULL) as loading, ThreadPoolExecutor(USERS) as pool:
                visits = [pool.submit(_browse, port, *person, seed) for seed, person in enumerate(people)]
                results = [result for visit in visits for result in visit.result()]
                outlasted = loading.poll() is None
        finally:
            web.terminate()
    times = sorted(seconds for seconds, _succeeded in results)
    return (
        f"{len(times)} requests, {len(times) / SECONDS:.1f} a second, {sum(not ok for _s, ok in results)} errors, "
        f"p95 {1000 * times[int(0.95 * len(times))]:.0f} ms; the load "
        f"{'outlasted the minute' if outlasted else 'ended within the minute'} and exited {loading.returncode}"
    )
