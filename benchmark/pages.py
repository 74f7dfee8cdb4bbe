"""Every list, both home pages, the search and one allocation. It times whichever page it is told, a line each."""

import json
import os
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from itertools import count, cycle
from typing import Any

from django.contrib import admin
from django.db import connection
from django.test import Client, override_settings

from accounts.users.models import User
from accounts.web.resources import resources
from core import bulk
from operations.journal.models import Part

ALLOCATION = "one allocation"
# The rows of the first member, or the last, are found at once even by a query that reads them all.
MEMBER = "M050"
_serial = count()


def signed_in(email: str) -> Client:
    client = Client()
    client.force_login(User.objects.get(email=email), "allauth.account.auth_backends.AuthenticationBackend")
    return client


def allocation_form(part: Part) -> dict[str, Any]:
    line = {"chosen": "on", "trade": part.trade_id, "side": part.side, "origin": "D0001", "quantity": 1}
    form = {"form-TOTAL_FORMS": 1, "form-INITIAL_FORMS": 1, "destination": "T0001", "confirm": 1}
    return form | {"token": f"{next(_serial):012X}"} | {f"form-0-{name}": value for name, value in line.items()}


def _requests() -> dict[str, Callable[[], Any]]:
    member, staff = signed_in(f"{MEMBER.lower()}@example.com"), signed_in("staff@example.com")
    model_admins: Any = admin.site._registry.values()
    visits = [(member, url) for url in ("/", "/search/?q=77", *(resource.list_url for resource in resources()))]
    visits += [(staff, url) for url in ("/admin/", "/admin/search/?q=77", *(each.list_url for each in model_admins))]
    requests: dict[str, Callable[[], Any]] = {url: partial(client.get, url) for client, url in visits}
    if parts := list(Part.objects.filter(account__member__code=MEMBER, account__code="D0001", quantity__gt=20)[:20]):
        turns = cycle(parts)
        requests[ALLOCATION] = lambda: member.post("/allocate/", allocation_form(next(turns)))
    return requests


@override_settings(STAFF_SECOND_FACTOR=False)
def run() -> None:
    # Or the first pages would be measured while the system is still writing the load out.
    if connection.vendor == "postgresql":
        bulk.execute("VACUUM ANALYZE")
    os.sync()
    # It starts as a web process does.
    import_module("portal.wsgi")
    requests = _requests()
    print(json.dumps(list(requests)), flush=True)
    for page in map(str.strip, sys.stdin):
        started = time.perf_counter()
        response = requests[page]()
        milliseconds = 1000 * (time.perf_counter() - started)
        if response.status_code != (302 if page == ALLOCATION else 200):
            raise SystemExit(f"{page} answered {response.status_code}")
        print(milliseconds, flush=True)
