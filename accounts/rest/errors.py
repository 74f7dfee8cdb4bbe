"""Every error of the API has one shape."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers
from rest_framework.response import Response

from core.errors import RowsRefused, RuleError


class ProblemSerializer(serializers.Serializer[Any]):
    row = serializers.IntegerField(allow_null=True)
    field = serializers.CharField(allow_blank=True)
    code = serializers.CharField()
    article = serializers.CharField(allow_blank=True)
    message = serializers.CharField()


class ErrorSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    article = serializers.CharField(allow_blank=True)
    message = serializers.CharField()
    problems = ProblemSerializer(many=True)


def _body(code: str, message: str, article: str = "", problems: Any = ()) -> dict[str, Any]:
    return {"code": code, "article": article, "message": message, "problems": list(problems)}


def _problem(row: int | None, field: str, code: str, message: str, article: str = "") -> dict[str, Any]:
    return {"row": row, "field": field, "code": code, "article": article, "message": str(message)}


def _flatten(detail: Any, field: str = "", row: int | None = None) -> list[dict[str, Any]]:
    if isinstance(detail, dict):
        return [
            problem
            for key, inner in detail.items()
            for problem in (_flatten(inner, field, key + 1) if isinstance(key, int) else _flatten(inner, key, row))
        ]
    if isinstance(detail, list):
        return [
            problem
            for index, inner in enumerate(detail, 1)
            for problem in _flatten(inner, field, index if isinstance(inner, dict) else row)
        ]
    return [_problem(row, field, getattr(detail, "code", None) or "invalid", detail)]


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    from rest_framework.views import exception_handler

    if isinstance(error, RuleError):
        problems = [_problem(None, error.field, error.code, error.message, error.article)] if error.field else []
        if isinstance(error, RowsRefused):
            problems = [_problem(p.row, p.column, p.code, p.message, p.article) for p in error.problems]
        return Response(_body(error.code, error.message, error.article, problems), error.status)
    if isinstance(error, Http404):
        error = exceptions.NotFound()
    elif isinstance(error, PermissionDenied):
        error = exceptions.PermissionDenied()
    response = exception_handler(error, context)
    if response is not None and isinstance(error, exceptions.ValidationError):
        message = _("Some fields are not valid. See `problems`.")
        response.data = _body("invalid", message, problems=_flatten(error.detail))
    elif response is not None and isinstance(error, exceptions.APIException):
        response.data = _body(error.default_code, str(error.detail))
    return response
