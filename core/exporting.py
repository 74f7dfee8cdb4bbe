"""Kinds of table that operators and staff can export."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django_stubs_ext import StrOrPromise

from core.features import collect
from core.tables.columns import Column


@dataclass(frozen=True)
class Export:
    """Listed as `EXPORTS` in a feature's `exports.py`.

    `rows` is called with the options by name: `date`, `from`, `to` and `month` as dates; `segment`,
    `member` and `method` as text. An optional one that was not given is None.
    """

    kind: str
    label: StrOrPromise
    columns: Sequence[Column]
    rows: Callable[..., Iterable[Sequence[Any]]]
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()


def exports() -> dict[str, Export]:
    return {export.kind: export for export in collect("exports", "EXPORTS")}
