"""Liveness, readiness and metrics.

They are answered ahead of the host and HTTPS checks, because a load balancer or Prometheus calls each
instance by its address.
"""

import hmac
import logging
from collections.abc import Callable

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.http import HttpRequest, HttpResponse, HttpResponseNotFound, JsonResponse
from prometheus_client import CONTENT_TYPE_LATEST

from portal.monitoring.metrics import exposition

logger = logging.getLogger(__name__)


def live(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"status": "ok"})


def _is_migrated() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def _storage_answers() -> bool:
    default_storage.exists("readiness-probe")
    return True


def ready(request: HttpRequest) -> HttpResponse:
    """Redis and the mail server are left out: the portal works without them, and nothing is lost."""
    results = {}
    for name, check in (("database", _is_migrated), ("storage", _storage_answers)):
        try:
            results[name] = check()
        except Exception:
            logger.exception("Not ready: %s", name)
            results[name] = False
    return JsonResponse(results, status=200 if all(results.values()) else 503)


def metrics(request: HttpRequest) -> HttpResponse:
    given = request.headers.get("Authorization", "").encode()
    if not settings.METRICS_TOKEN or not hmac.compare_digest(given, f"Bearer {settings.METRICS_TOKEN}".encode()):
        return HttpResponseNotFound()
    return HttpResponse(exposition(), content_type=CONTENT_TYPE_LATEST)


PROBES = {"/health/live": live, "/health/ready": ready, "/metrics": metrics}


class ProbeMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return PROBES.get(request.path.rstrip("/"), self.get_response)(request)
