"""One JSON line per log record, with the request's id and never its secrets."""

import json
import logging
import re
import time
import uuid
from collections.abc import Callable
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

from django.http import HttpRequest, HttpResponse

logger = logging.getLogger("portal.requests")
_request_id: ContextVar[str] = ContextVar("request_id", default="")
_URL_PASSWORD = re.compile(r"(://[^:/@\s]*:)[^@\s]+@")


def _route(request: Any) -> str:
    """The pattern, not the path: a path can hold a password-reset key."""
    match = getattr(request, "resolver_match", None)
    return f"/{match.route}" if match else "(no route)"


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        message, request = super().format(record), getattr(record, "request", None)
        if isinstance(request, HttpRequest) and len(request.path) > 1:
            message = message.replace(request.path, _route(request))
        line = {
            "at": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "request_id": getattr(request, "request_id", None) or _request_id.get(),
            "message": _URL_PASSWORD.sub(r"\1***@", message),
        }
        return json.dumps(line | getattr(record, "facts", {}), ensure_ascii=False)


class RequestLogMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        given = request.headers.get("X-Request-ID", "")
        request.request_id = given if re.fullmatch(r"[A-Za-z0-9-]{8,64}", given) else uuid.uuid4().hex
        token, started = _request_id.set(request.request_id), time.monotonic()
        try:
            response = self.get_response(request)
            response["X-Request-ID"] = request.request_id
            facts = {"status": response.status_code, "ms": round((time.monotonic() - started) * 1000)}
            logger.info("%s %s", request.method, _route(request), extra={"facts": facts})
            return response
        finally:
            _request_id.reset(token)
