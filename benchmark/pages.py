"""The p95, in milliseconds, of every list, both home pages, the search and one allocation."""

import gc
import os
import time
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

from django.contrib import admin
from django.db import connection
from django.test import Client, override_settings

from accounts.users.models import User
from accounts.web.resources import resources
from core import bulk
from operations.journal.models import Part

REPEATS = 20
_serial = count()


def signed_in(email: str) -> Client:
    client = Client()
    client.force_login(User.objects.get(email=email), "allauth.account.auth_backends.AuthenticationBackend")
    return client


def allocation_form(part: Part) -> dict[str, Any]:
    line = {"chosen": "on", "trade": part.trade_id, "side": part.side, "origin": "D0001", "quantity": 1}
    form = {"form-TOTAL_FORMS": 1, "form-INITIAL_FORMS": 1, "destination": "T0001", "confirm": 1}
    return form | {"token": f"{next(_serial):012X}"} | {f"form-0-{name}": value for name, value in line.items()}


def _p95(request: Callable[[], Any], status: int = 200) -> float:
    times = []
    gc.collect()
    for _ in range(REPEATS + 1):
        started = time.perf_counter()
        response = request()
        times.append(time.perf_counter() - started)
        if response.status_code != status:
            raise SystemExit(f"{response.request['PATH_INFO']} answered {response.status_code}")
    # The first request compiles templates and fills caches.
    return 1000 * sorted(times[1:])[int(0.95 * REPEATS) - 1]


@override_settings(STAFF_SECOND_FACTOR=False)
def run() -> dict[str, float]:
    # Or the first pages would be measured while the system is still writing the load out.
    if connection.vendor == "postgresql":
        bulk.execute("VACUUM ANALYZE")
    os.sync()
    member, staff = signed_in("m001@example.com"), signed_in("staff@example.com")
    model_admins: Any = admin.site._registry.values()
    visits = [(member, url) for url in ("/", "/search/?q=77", *(resource.list_url for resource in resources()))]
    visits += [(staff, url) for url in ("/admin/", "/admin/search/?q=77", *(each.list_url for each in model_admins))]
    # The better of two rounds, so that a moment of noise on the machine is not taken for a slow page.
    rounds = [{url: _p95(partial(client.get, url)) for client, url in visits} for _ in range(2)]
    results = {url: min(times[url] for times in rounds) for _client, url in visits}
    parts = iter(Part.objects.filter(account__member__code="M001", account__code="D0001")[: REPEATS + 1])
    return results | {"one allocation": _p95(lambda: member.post("/allocate/", allocation_form(next(parts))), 302)}
