"""CSV for programs and CSV for Excel, both as streams."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

from core.tables.columns import Column, Kind
from core.tables.display import day, figure, local, one_line, wording
from core.tables.text import defuse

Spelling = Callable[[Any], str]

_ROWS_A_PIECE = 500
# What Excel would take for a number or a date: 00301, 12E3, 3-4, MAR25.
_NOT_LEFT_ALONE = re.compile(
    r"[\d.,:/$%() -]+|[\d.,]+E[+-]?\d+"
    r"|(?:\d+[-/ ]?)?(?:ene|jan|feb|mar|abr|apr|may|jun|jul|ago|aug|sep|oct|nov|dic|dec)(?:[-/ ]?\d+)?",
    re.IGNORECASE,
)


def plain_csv(columns: Sequence[Column], rows: Iterable[Sequence[Any]]) -> Iterator[str]:
    """For operators' commands: column names, commas, ISO dates, a decimal point and choices by value."""
    spellings = [_plain(column) for column in columns]
    return _pieces([column.name for column in columns], spellings, rows, ",", "\n")


def excel_csv(columns: Sequence[Column], rows: Iterable[Sequence[Any]]) -> Iterator[bytes]:
    """For Spanish-language Excel: semicolons, a decimal comma and labels.

    It has no `sep=` line, which would make Excel disregard the byte-order mark. It is not a generator,
    so that its language is that of the caller, not of whatever streams the response later.
    """
    header = [defuse(one_line(column.label)) for column in columns]
    pieces = _pieces(header, [_for_excel(column) for column in columns], rows, ";", "\r\n")
    return chain([codecs.BOM_UTF8 + next(pieces).encode()], map(str.encode, pieces))


def _pieces(
    header: list[str], spellings: list[Spelling], rows: Iterable[Sequence[Any]], separator: str, end: str
) -> Iterator[str]:
    lines = (
        ["" if value is None else spell(value) for spell, value in zip(spellings, row, strict=True)] for row in rows
    )
    batch = [header]
    while batch:
        piece = io.StringIO()
        csv.writer(piece, delimiter=separator, lineterminator=end).writerows(batch)
        yield piece.getvalue()
        batch = list(islice(lines, _ROWS_A_PIECE))


def _plain(column: Column) -> Spelling:
    match column.kind:
        case Kind.NUMBER:
            return lambda value: figure(value, column.shown_places)
        case Kind.DATE:
            return lambda value: day(value).isoformat()
        case Kind.MOMENT:
            return lambda value: local(value).isoformat(timespec="seconds")
    spell = wording(column, labelled=False)
    return lambda value: defuse(spell(value))


def _for_excel(column: Column) -> Spelling:
    match column.kind:
        case Kind.NUMBER:
            return lambda value: figure(value, column.shown_places).replace(".", ",")
        case Kind.DATE:  # year first is the one order that every Excel reads alike
            return _plain(column)
        case Kind.MOMENT:
            return lambda value: f"{local(value):%Y-%m-%d %H:%M:%S}"
    spell = wording(column, labelled=True)

    def as_text(value: Any) -> str:
        text = defuse(spell(value))
        # After a tab Excel keeps 00301 as text, with no need of a formula. The reader trims it.
        return "\t" + text if _NOT_LEFT_ALONE.fullmatch(text) else text

    return as_text
