"""A column together with where its value comes from. One of these serves a list, its export and the API."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.core.exceptions import FieldDoesNotExist, ObjectDoesNotExist
from django.db import models
from django.utils.html import format_html
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from core import formatting, money
from core.tables.columns import Column, Kind


@dataclass(frozen=True)
class Shown(Column):
    # A dotted path of attributes or keys, or a function of the row. By default, the column's name.
    source: str | Callable[[Any], Any] = ""
    link: Callable[[Any], str] | None = None
    # How a value reads on a page or in a PDF. Files and the API keep the value itself.
    reads: Callable[[Any], str] | None = None
    # A panel leaves it out on a page.
    for_programs: bool = False

    @property
    def path(self) -> str:
        """As the ORM spells it. Empty when the value is computed."""
        return "" if callable(self.source) else (self.source or self.name).replace(".", "__")

    def value(self, row: Any) -> Any:
        if callable(self.source):
            row = self.source(row)
        else:
            for step in (self.source or self.name).split("."):
                try:
                    row = row[step] if isinstance(row, dict) else getattr(row, step)
                except ObjectDoesNotExist:
                    return None
                if row is None:
                    return None
        return str(row) if row is not None and self.kind in (Kind.TEXT, Kind.CODE) else row

    def has(self, row: Any) -> bool:
        return self.value(row) not in (None, "", [])

    def html(self, row: Any) -> str:
        value = self.value(row)
        text = readable(self, value)
        look = f"as-{self.kind.name.lower()}{_room_for(text) if self.kind in (Kind.TEXT, Kind.CODE) else ''}"
        if self.link and text:
            return format_html('<a class="{}" href="{}">{}</a>', look, self.link(row), text)
        if self.kind is Kind.CHOICE and self.name in ("state", "status") and text:
            return format_html('<span class="badge is-{}">{}</span>', value, text)
        return format_html('<span class="{}">{}</span>', look, text)

    @property
    def css(self) -> str:
        return "figure" if self.kind is Kind.NUMBER else ""

    def but(self, **changes: Any) -> "Shown":
        return replace(self, **changes)


def _room_for(text: str) -> str:
    """Keeps a short text on one line, a sentence from falling to a word a line, and an email address whole."""
    return " brief" if len(text) <= 16 else " lengthy" if len(text) > 32 or "@" in text else ""


@dataclass(frozen=True)
class Panel:
    """A small table on a page."""

    title: StrOrPromise
    columns: Sequence[Shown]
    rows: Iterable[Any]
    # Without this, a panel with no rows is left out.
    empty: StrOrPromise = ""
    # With a name, the API gives its rows too, under `related`.
    name: str = ""
    # The list that has the rest of its rows.
    more: str = ""

    def cells(self) -> list[list[tuple[str, str]]]:
        return [[(column.css, column.html(row)) for column in self.columns] for row in self.rows]

    def filled(self) -> "Panel":
        """As a page shows it: without the columns in which no row has a value."""
        rows = list(self.rows)
        columns = [each for each in self.columns if not each.for_programs and any(map(each.has, rows))]
        return replace(self, rows=rows, columns=columns)


def readable(column: Column, value: Any) -> str:
    if value is None or value == "":
        return ""
    if isinstance(column, Shown) and column.reads:
        return column.reads(value)
    match column.kind:
        case Kind.NUMBER:
            return formatting.number(value, column.shown_places)
        case Kind.DATE:
            return formatting.day(value)
        case Kind.MOMENT:
            return formatting.moment(value)
        case Kind.FLAG:
            return _("Yes") if value else _("No")
        case Kind.CHOICE if column.choices:
            return str(column.choices(value).label)
        case Kind.CHOICES if column.choices:
            return ", ".join(str(column.choices(item).label) for item in value)
        case Kind.CODES:
            return " ".join(value)
    return str(value)


def values(columns: Sequence[Shown], rows: Iterable[Any]) -> Iterator[list[Any]]:
    if isinstance(rows, models.QuerySet):
        rows = rows.iterator(chunk_size=2000)
    return ([column.value(row) for column in columns] for row in rows)


def shown(model: type[models.Model], *paths: str) -> list[Shown]:
    """Columns for a model's fields. `account.type` follows a key, and `name=path` renames the column."""
    return [_from_field(model, *path.rpartition("=")[::2]) for path in paths]


def fields_on(model: type[models.Model], path: str) -> list[Any]:
    """The model fields that an ORM path walks through, for as long as they are fields."""
    fields: list[Any] = []
    current: Any = model
    for step in path.split("__"):
        try:
            fields.append(current._meta.get_field(step))
        except (FieldDoesNotExist, AttributeError):
            break
        current = fields[-1].related_model
    return fields


def is_sortable(model: type[models.Model], column: Shown) -> bool:
    return len(fields_on(model, column.path)) == len(column.path.split("__"))


def joins_for(model: type[models.Model], columns: Iterable[Shown]) -> list[str]:
    """What to `select_related`, so that showing these columns costs no query per row."""
    joins = set()
    for column in columns:
        steps = zip(column.path.split("__"), fields_on(model, column.path), strict=False)
        joins.add("__".join(step for step, field in steps if field.is_relation and step == field.name))
    return sorted(joins - {""})


def _from_field(model: type[models.Model], name: str, path: str) -> Shown:
    field = fields_on(model, path.replace(".", "__"))[len(path.split(".")) - 1]
    column = Shown(name or field.name, capfirst(field.verbose_name), source=path)
    if field.is_relation:
        if field.target_field.choices:
            return column.but(source=f"{path}_id", **_choices(field.target_field))
        has_code = bool(fields_on(field.related_model, "code"))
        return column.but(source=f"{path}.code", kind=Kind.CODE) if has_code else column
    if field.choices:
        return column.but(**_choices(field))
    if isinstance(field, money.ScaledField):
        shown_places = 0 if isinstance(field, money.QuantityField) else 2
        return column.but(kind=Kind.NUMBER, places=field.places, shown_places=shown_places)
    kinds = [
        (models.DateTimeField, Kind.MOMENT),
        (models.DateField, Kind.DATE),
        (models.BooleanField, Kind.FLAG),
        (models.IntegerField, Kind.NUMBER),
    ]
    otherwise = Kind.CODE if field.name.endswith(("code", "_id", "reference")) else Kind.TEXT
    return column.but(kind=next((kind for base, kind in kinds if isinstance(field, base)), otherwise))


def _choices(field: Any) -> dict[str, Any]:
    members = {f"V{index}": pair for index, pair in enumerate(field.choices)}
    build: Any = models.TextChoices
    return {"kind": Kind.CHOICE, "choices": build("Choices", members)}
