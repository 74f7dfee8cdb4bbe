"""What every API view shares: scopes, idempotency, pagination and the errors in the schema."""

import hashlib
import json
from collections.abc import Callable
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import pagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.encoders import JSONEncoder
from rest_framework.views import APIView

from accounts.access import Seat
from accounts.rest.errors import ErrorSerializer
from accounts.rest.models import Replay
from accounts.signin import vault
from accounts.tokens.authentication import Caller
from accounts.tokens.models import Scope
from core.errors import Conflict, NotAllowed, RuleError
from core.transactions import writing

IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    str,
    OpenApiParameter.HEADER,
    description="The same key with the same request returns the first answer and writes nothing.",
)


def documented(operation: str, responses: dict[Any, Any], *, writes: bool = False, **schema: Any) -> Any:
    """`extend_schema`, with the errors that any operation may give."""
    errors = dict.fromkeys([400, 401, 403, 404, 409, 415, 422, 429], ErrorSerializer)
    parameters = [*schema.pop("parameters", []), *([IDEMPOTENCY_KEY] if writes else [])]
    return extend_schema(operation_id=operation, responses=errors | responses, parameters=parameters, **schema)


class Pages(pagination.CursorPagination):
    ordering = "-pk"
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


class Endpoint(APIView):
    """Reading takes `read_scope`, and anything else `scope`. A venue's or depository's view sets both."""

    read_scope: str = Scope.READ
    scope: str = Scope.CASES

    @property
    def caller(self) -> Caller:
        user: Any = self.request.user
        return user

    @property
    def seat(self) -> Seat:
        if self.caller.seat is None:
            raise NotAllowed("member_required", _("This takes the token of a member's user."))
        return self.caller.seat

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        needed = self.read_scope if request.method in ("GET", "HEAD", "OPTIONS") else self.scope
        if needed not in self.caller.token.scopes:
            raise NotAllowed("scope_required", _("The token lacks the scope “%(scope)s”.") % {"scope": needed})

    def once(self, write: Callable[[], Response], *, pause_intake: bool = False) -> Response:
        """Runs a write. A refusal stores nothing, so the key can be used again with the mended request."""
        key = self.request.headers.get("Idempotency-Key", "")
        if not key:
            return write()
        if len(key) > 200 or not key.isprintable():
            raise RuleError("bad_key", _("An Idempotency-Key has up to 200 printable characters."))
        request_hash = _hash(self.request)
        with writing(pause_intake=pause_intake):
            if replay := Replay.objects.filter(caller=self.caller.pk, key=key).first():
                if vault.decrypt(replay.request_hash) != request_hash:
                    raise Conflict("key_reused", _("That Idempotency-Key was used for a different request."))
                return Response(replay.body, replay.status, headers={"Idempotent-Replay": "true"})
            response = write()
            body = json.loads(json.dumps(getattr(response, "replay_data", response.data), cls=JSONEncoder))
            Replay.objects.create(
                caller=self.caller.pk,
                key=key,
                request_hash=vault.encrypt(request_hash),
                status=response.status_code,
                body=body,
            )
            return response


def _hash(request: Request) -> str:
    def describe(value: Any) -> str:
        if not isinstance(value, UploadedFile):
            return str(value)
        digest = hashlib.sha256()
        for chunk in value.chunks():
            digest.update(chunk)
        value.seek(0)
        return digest.hexdigest()

    data: Any = request.data
    sent = dict(data.lists()) if hasattr(data, "lists") else data
    text = json.dumps([request.get_full_path(), sent], sort_keys=True, default=describe)
    return hashlib.sha256(text.encode()).hexdigest()
