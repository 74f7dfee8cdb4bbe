"""Figures and switches that staff change without a release. Features list them in `parameters.py`."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Generic, TypeVar

from django.apps import apps
from django_stubs_ext import StrOrPromise

from core.features import collect

T = TypeVar("T", bool, int, Decimal, str)


@dataclass(frozen=True)
class Parameter(Generic[T]):
    key: str
    label: StrOrPromise
    default: T
    article: str = ""
    duty: str = "operations"
    least: int = 0
    most: int = 10**6

    def get(self) -> T:
        stored = apps.get_model("core.Setting").objects.filter(key=self.key).values_list("value", flat=True)
        return self.read(stored.first())

    def read(self, text: str | None) -> T:
        if not text:
            return self.default
        kind: Any = type(self.default)
        return kind(text == "True" if kind is bool else text)


def parameters() -> dict[str, Parameter[Any]]:
    return {parameter.key: parameter for parameter in collect("parameters", "PARAMETERS")}
