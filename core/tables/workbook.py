"""XLSX and XLS, as a stream of rows for each sheet."""

import json
import os
import pickle
import subprocess
import sys
import tempfile
import weakref
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, Any

from django.utils.translation import gettext as _

from core.errors import RowsRefused
from core.tables import limits, unpack
from core.tables.encoding import blocks
from core.tables.source import Grid, Line, refusal, too_many_columns, too_many_rows, unsupported

SIGNATURES = {b"PK\x03\x04": "XLSX", b"\xd0\xcf\x11\xe0": "XLS"}


class Spool:
    """A nameless temporary file that lasts as long as the sheets that read from it."""

    def __init__(self) -> None:
        self.file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self.file.close)

    def load(self, offset: int) -> Any:
        self.file.seek(offset)
        return pickle.load(self.file)  # written by `unpack`, never by the uploader

    def summary(self) -> Any:
        self.file.seek(-8, os.SEEK_END)
        return self.load(int.from_bytes(self.file.read()))


@dataclass
class Sheet:
    spool: Spool
    format: str
    name: str
    height: int
    offsets: list[int]
    separator: str = ""
    fraction: float = 0.0

    def facts(self) -> list[tuple[str, str]]:
        return [(_("Format"), self.format), (_("Sheet"), self.name)]

    def lines(self) -> Iterator[Line]:
        done = 0
        for offset in self.offsets:
            batch = self.spool.load(offset)
            self.fraction = done / self.height
            yield from enumerate(batch, done + 1)
            done += len(batch)


def sheet_grids(file: IO[bytes], format: str) -> list[Grid]:
    spool = Spool()
    summary = _unpack(file, spool)
    if isinstance(summary, str):
        raise _refusal(summary)
    sheets: list[Sheet] = []
    for name, height, offsets in summary:
        sheet = Sheet(spool, format, name, height, offsets)
        if sheets and _continues(sheets[-1], sheet):
            sheets[-1].height += height  # its rows are numbered on from the full sheet's
            sheets[-1].offsets += offsets
        else:
            sheets.append(sheet)
    return list(sheets)


def _continues(earlier: Sheet, later: Sheet) -> bool:
    """An export longer than a sheet goes on in the next, under the same header."""
    if not earlier.height or not later.height or earlier.height % limits.SHEET_ROWS:
        return False
    return next(earlier.lines()) == next(later.lines())


def _unpack(file: IO[bytes], spool: Spool) -> Any:
    most = {
        "columns": limits.COLUMNS,
        "memory": limits.WORKBOOK_MEMORY,
        "rows": limits.ROWS,
        "sheets": limits.SHEETS,
        "unpacked": limits.UNPACKED_BYTES,
    }
    with tempfile.NamedTemporaryFile() as copy:
        copy.writelines(blocks(file))
        copy.flush()
        try:
            # -P keeps this folder off the path, where numbers.py would hide the standard library's.
            done = subprocess.run(
                [sys.executable, "-P", unpack.__file__, copy.name, json.dumps(most)],
                stdin=subprocess.DEVNULL,
                stdout=spool.file,
                stderr=subprocess.PIPE,
                timeout=limits.WORKBOOK_SECONDS,
            )
        except subprocess.TimeoutExpired:
            return "workbook_too_large"
    if done.returncode < 0:  # aborted, which is how calamine meets the memory limit
        return "workbook_too_large"
    if done.returncode:  # a fault of the installation, not of the file
        raise RuntimeError(done.stderr.decode(errors="replace"))
    return spool.summary()


def _refusal(code: str) -> RowsRefused:
    match code:
        case "unsupported_format":
            return unsupported()
        case "too_many_rows":
            return too_many_rows()
        case "too_many_columns":
            return too_many_columns()
        case "protected_file":
            message = _("The workbook is protected by a password. Save a copy without one.")
        case "workbook_too_large":
            message = _(
                "The workbook is too large once unpacked. Delete the sheets and stray cells that are "
                "not needed, or save the data as CSV."
            )
        case _:
            message = _("The file is damaged or is not a workbook. Open it in Excel and save it as XLSX.")
    return refusal(code, message)
