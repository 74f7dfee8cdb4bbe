"""What a notice says. It is frozen as text when queued, so later changes to the data cannot alter it."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, field
from itertools import islice
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django_stubs_ext import StrOrPromise

from core.features import collect
from core.tables.columns import Column, Kind
from core.web.shown import readable

# WeasyPrint's time and memory grow with every row, so the full detail goes in an annex.
MOST_ROWS = 60
# PostgreSQL's JSON cannot hold some of these, and the rest would hide or reorder what a letter says.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Addressee:
    name: str
    emails: Sequence[str]
    attention: str = ""
    # The member whose documents the notice is filed in. Leave it empty for personal mail.
    member: str = ""
    language: str = "es"


@dataclass(frozen=True)
class LetterTable:
    title: StrOrPromise
    headers: list[dict[str, Any]]
    rows: list[list[dict[str, Any]]]
    left_out: int = 0

    @classmethod
    def of(
        cls, title: StrOrPromise, columns: Sequence[Column], rows: Iterable[Sequence[Any]], total: int | None = None
    ) -> "LetterTable":
        """Shows the first `MOST_ROWS`. With `total`, the rest of `rows` is never read."""

        def cell(column: Column, text: StrOrPromise) -> dict[str, Any]:
            return {"text": str(text), "figure": column.kind is Kind.NUMBER}

        remaining = iter(rows)
        body = [
            [cell(column, readable(column, value)) for column, value in zip(columns, row, strict=True)]
            for row in islice(remaining, MOST_ROWS)
        ]
        left_out = sum(1 for _ in remaining) if total is None else total - len(body)
        return cls(title, [cell(column, column.label) for column in columns], body, left_out)


@dataclass(frozen=True)
class Annex:
    """A file that the worker makes, as XLSX, CSV or PDF by its name.

    `source` names an `AnnexSource`, which is called with `options` (JSON values). It must read only
    records that no longer change, or the annex could disagree with its letter.
    """

    filename: str
    source: str
    options: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class AnnexSource:
    """Listed as `ANNEXES` in a feature's `notices.py`. `build(**options)` gives columns and rows.

    For a PDF it gives the bytes instead, such as those of `pdf.copy_pdf`.
    """

    name: str
    build: Any


@dataclass(frozen=True)
class SecretLink:
    """For a kind of notice whose link opens somebody's account. Listed as `SECRET_LINKS` in `notices.py`.

    `build(notice)` makes the path as the email leaves, so it is never stored. Such a notice cannot be
    sent on to another address.
    """

    kind: str
    label: StrOrPromise
    build: Callable[[Any], str]


def secret_link(kind: str) -> SecretLink | None:
    return next((link for link in collect("notices", "SECRET_LINKS") if link.kind == kind), None)


@dataclass(frozen=True)
class Letter:
    subject: StrOrPromise
    paragraphs: Sequence[StrOrPromise]
    article: str = ""
    facts: Sequence[tuple[StrOrPromise, StrOrPromise]] = ()
    tables: Sequence[LetterTable] = ()
    closing: Sequence[StrOrPromise] = ()
    annexes: Sequence[Annex] = ()
    # A path in the portal that the email links to.
    link: str = ""

    def frozen(self, to: Addressee) -> dict[str, Any]:
        content = asdict(self) | {"to": to.name, "attention": to.attention}
        return dict(_printable(json.loads(json.dumps(content, cls=DjangoJSONEncoder))))


def _printable(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _printable(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_printable(item) for item in value]
    return _UNPRINTABLE.sub("", value) if isinstance(value, str) else value
