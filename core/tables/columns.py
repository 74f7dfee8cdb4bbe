"""What a column of a table holds. Files, lists, exports and the API all describe columns this way."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from django.db.models import TextChoices
from django_stubs_ext import StrOrPromise


class Kind(Enum):
    TEXT = auto()  # str
    CODE = auto()  # str, upper case
    CODES = auto()  # list[str], from a cell separated by spaces
    CHOICE = auto()  # str, a value of `choices`
    CHOICES = auto()  # list[str]
    NUMBER = auto()  # Decimal
    DATE = auto()  # date
    MOMENT = auto()  # aware datetime; written, never read
    FLAG = auto()  # bool
    NIT = auto()  # str, as 999000100-3
    EMAIL = auto()  # str


@dataclass(frozen=True)
class Column:
    name: str
    label: StrOrPromise
    kind: Kind = Kind.TEXT
    # An optional column may be absent from a file, and its cells may be empty.
    optional: bool = False
    # The column must be there, but the service decides what an empty cell means.
    blank: bool = False
    choices: type[TextChoices] | None = None
    # Numbers: the most decimals accepted, and the fewest shown.
    places: int = 2
    shown_places: int = 0
    positive: bool = False
    max_length: int = 200
    # Codes of a fixed width: a shorter one made of digits has lost its leading zeros.
    width: int | None = None
    # Other headers, in either language, that mean this column.
    aliases: tuple[str, ...] = ()


Record = dict[str, Any]
"""A row's values by column name. An empty cell is None; an absent optional column has no key."""

Row = tuple[int, Record]
"""A record with its row number in the file."""
