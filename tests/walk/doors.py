"""The URL conf beside the table of who may reach what."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from django.apps import apps
from django.urls import URLResolver, get_resolver

from accounts.web.resources import resources

API = "api/v1/"
_ONLY_POST = ("language/", "switch-member/", "/step/")
_QUERIES = {
    "admin/monthly-reports/preview/": "?member=M008&kind=transfer_report",
    "admin/search/": "?q=T0101",
    "api/v1/depository/deliveries/": "?date=2025-06-27",
    "search/": "?q=T0101",
}


@dataclass(frozen=True)
class Door:
    route: str
    who: str
    view: Any

    @property
    def is_api(self):
        return self.route.startswith(API) and self.who != "public"

    @property
    def is_admin(self):
        return self.route.startswith("admin/")

    @property
    def method(self):
        if self.is_api:
            return "get" if hasattr(self.view.cls, "get") else "post"
        return "post" if self.route.endswith(_ONLY_POST) else "get"

    @property
    def resource(self):
        name = self.route.removeprefix(API).removeprefix("venue/").partition("/")[0]
        return next((resource for resource in resources() if resource.name == name), None)

    @property
    def model(self):
        """What `<pk>` stands for."""
        if "<pk>" not in self.route or self.who == "nobody":
            return None
        return apps.get_model(*self.route.split("/")[1:3]) if self.is_admin else self.resource.model

    def url(self, pk=1):
        kind = "calendar" if "exports" in self.route else "prices" if self.is_admin else "allocations"
        values = {"pk": pk, "kind": kind, "file_format": "csv", "name": "publish", "uidb36": "1", "key": "none"}
        query = "?format=csv" if self.route.endswith("/export/") else _QUERIES.get(self.route, "")
        return "/" + re.sub(r"<(\w+)>", lambda found: str(values[found[1]]), self.route) + query


def routes(patterns=None, prefix=""):
    """Each route with its view. Parameters are written `<name>`."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        route = re.sub(r"\(\?P(<\w+>)[^)]*\)", r"\1", str(pattern.pattern).strip("^$"))
        route = prefix + re.sub(r"<\w+:", "<", route).replace("<object_id>", "<pk>")
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, route)
        else:
            yield route, pattern.callback


def _expanded(text):
    """Braces, as in a shell."""
    found = re.search(r"\{(.*?)\}", text)
    if not found:
        return [text]
    return [each for part in found[1].split(",") for each in _expanded(text.replace(found[0], part, 1))]


def table():
    lines = Path(__file__).with_name("doors.txt").read_text().splitlines()
    rows = [line.split() for line in lines if line and not line.startswith("#")]
    return {route: who for who, written in rows for route in _expanded(written)}


@cache
def doors():
    known = table()
    return [Door(route, known[route], view) for route, view in routes() if route in known]
