"""The public page that confirms a notice is genuine. It tells the number, date and hash, and no more."""

import re
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_GET
from rest_framework.throttling import SimpleRateThrottle

from core.outbox.models import Notice


class VerificationThrottle(SimpleRateThrottle):
    rate = "20/min"

    def get_cache_key(self, request: Any, view: Any) -> str:
        return f"verify-notice:{self.get_ident(request)}"


@require_GET
def verify_notice(request: HttpRequest) -> HttpResponse:
    code = re.sub(r"[^A-Z0-9]", "", request.GET.get("code", "").upper())[:20]
    context: dict[str, object] = {"code": code}
    status = 200
    if code and _too_many(request):
        context["throttled"], status = True, 429
    elif code:
        issued = Notice.objects.filter(verification_code=code, pdf__isnull=False)
        context["found"] = issued.values("number", "created_at", "pdf__sha256").first()
        status = 200 if context["found"] else 404
    return render(request, "notices/verify.html", context, status=status)


def _too_many(request: HttpRequest) -> bool:
    return not VerificationThrottle().allow_request(request, None)  # type: ignore[arg-type]
