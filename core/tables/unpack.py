"""A program that unpacks a workbook into batches of rows. `workbook.py` runs it in a process of its own.

Calamine holds a whole sheet in memory, and a damaged or sparse file can make it panic or abort,
which would take a web worker down with it. This file imports nothing from the project, to start fast.

It reads the workbook from the path given, writes the batches to standard output, and after them
a summary and that summary's offset.
"""

import contextlib
import html
import json
import pickle
import re
import resource
import struct
import sys
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, islice, repeat
from typing import IO, Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

BATCH = 1000
ERROR, MERGED = b"error", b"merged"
Place = tuple[int, int]

# Calamine gives #N/A, and a formula never calculated, as empty cells. Empty often has a meaning
# (the daily account, for one), so they are looked for in the file itself.
_XLSX_HINT = re.compile(rb"""t=["']e["']|[<:]f[ >/]""")
_XLSX_CELL = re.compile(rb"<(?:\w+:)?c\s([^<>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_XLSX_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_XLSX_VALUE = re.compile(rb"<(?:\w+:)?(?:v(?:\s[^<>]*)?>[^<]|is>)")
_XLS_SHEET = re.compile(rb"\x09\x08(?:\x10\x00\x00\x06|\x08\x00\x00\x05)\x10\x00")
_XLS_ERROR = re.compile(
    rb"\x05\x02\x08\x00(...\x00)..[\x00\x07\x0f\x17\x1d\x24\x2a]\x01"  # a BOOLERR record
    rb"|\x06\x00..(...\x00)..\x02\x00.\x00\x00\x00\xff\xff",  # a FORMULA record whose result is an error
    re.DOTALL,
)


class Refused(Exception):
    pass


def _attributes(tag: bytes) -> dict[str, str]:
    pairs = re.findall(r"""(\w+)\s*=\s*(["'])(.*?)\2""", tag.decode(errors="replace"))
    return {name: html.unescape(value) for name, _quote, value in pairs}


def _xlsx_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """The member of the archive that holds each sheet."""
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    if "xl/workbook.xml" not in members:
        raise Refused("unsupported_format")

    def tags(member: str, name: bytes) -> Iterator[dict[str, str]]:
        pattern = rb"<(?:\w+:)?" + name + rb"""\s(?:[^>"']|"[^"]*"|'[^']*')*>"""
        return map(_attributes, re.findall(pattern, archive.read(members[member])))

    targets = {tag["Id"]: tag["Target"].lower() for tag in tags("xl/_rels/workbook.xml.rels", b"Relationship")}
    return {
        tag["name"]: members.get("xl/" + targets.get(tag["id"], "").lstrip("/").removeprefix("xl/"), "")
        for tag in tags("xl/workbook.xml", b"sheet")
    }


def _xlsx_errors(part: IO[bytes]) -> Iterator[Place]:
    tail = b""
    while block := part.read(1 << 20):
        block, tail = tail + block, block[-(1 << 14) :]  # the overlap catches a cell cut in two
        if not _XLSX_HINT.search(block):
            continue
        for tag, body in _XLSX_CELL.findall(block):
            uncalculated = _XLSX_FORMULA.match(body) and not _XLSX_VALUE.search(body) and b"str" not in tag
            if uncalculated or b'"e"' in tag or b"'e'" in tag:
                if not (place := re.fullmatch(r"([A-Z]+)(\d+)", _attributes(tag).get("r", ""))):
                    raise Refused("damaged_file")
                column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(place[1][::-1]))
                yield int(place[2]) - 1, column - 1


def _xls_errors(content: bytes) -> Iterator[Place]:
    for found in _XLS_ERROR.finditer(content):
        row, column = struct.unpack("<HH", found[1] or found[2])
        yield row, column


def _sheets(file: IO[bytes], limits: dict[str, int]) -> Iterator[tuple[CalamineSheet, Iterator[Place]]]:
    """Each visible worksheet, with the places of its errors."""
    archive = zipfile.ZipFile(file) if file.read(2) == b"PK" else None
    file.seek(0)
    if archive:
        if sum(member.file_size for member in archive.infolist()) > limits["unpacked"]:
            raise Refused("workbook_too_large")
        parts = _xlsx_parts(archive)
    else:
        content = file.read()
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise Refused("protected_file")
        streams = iter(_XLS_SHEET.split(content)[1:])
    file.seek(0)
    book = CalamineWorkbook.from_filelike(file)
    if len(book.sheet_names) > limits["sheets"]:
        raise Refused("workbook_too_large")
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            errors = _xlsx_errors(archive.open(parts[about.name])) if archive else _xls_errors(next(streams, b""))
            if about.visible == SheetVisibleEnum.Visible:
                yield book.get_sheet_by_name(about.name), errors


def _rows(sheet: CalamineSheet, errors: Iterator[Place]) -> Iterator[list[Any]]:
    """The sheet from A1, with a mark in each cell that only seems empty."""
    if sheet.start is None or sheet.end is None:
        return
    marks: defaultdict[int, dict[int, bytes]] = defaultdict(dict)
    for row, column in errors:
        marks[row][column] = ERROR
    merges = defaultdict(list)
    for (top, left), (bottom, _right) in sheet.merged_cell_ranges or ():
        merges[top].append((left, min(bottom, sheet.end[0])))
    width = max([sheet.end[1], *(max(marked) for marked in marks.values())]) + 1
    height = max([sheet.end[0], *marks]) + 1
    # Calamine keeps the empty rows above the first cell, but not the empty columns to its left.
    rows: Iterator[Any] = chain(sheet.iter_rows(), repeat([]))
    for number, cells in enumerate(islice(rows, height)):
        if len(cells) != width:
            cells = ([""] * (sheet.end[1] + 1 - len(cells)) + cells + [""] * width)[:width]
        if bool in map(type, cells):  # True would be taken for the number 1
            cells = [str(cell).upper() if isinstance(cell, bool) else cell for cell in cells]
        for left, bottom in merges.get(number, ()):
            if left < width and cells[left] != "":
                for below in range(number + 1, bottom + 1):
                    marks[below][left] = MERGED
        for column, mark in marks.pop(number, {}).items():
            if cells[column] == "":
                cells[column] = mark
        yield cells


def _unpack(file: IO[bytes], out: IO[bytes], limits: dict[str, int]) -> list[tuple[str, int, list[int]]]:
    summary, total = [], 0
    for sheet, errors in _sheets(file, limits):
        if sheet.end and sheet.end[1] >= limits["columns"]:
            raise Refused("too_many_columns")
        rows, height, offsets = _rows(sheet, errors), 0, []
        while batch := list(islice(rows, BATCH)):
            height += len(batch)
            offsets.append(out.tell())
            pickle.dump(batch, out)
            if total + height > limits["rows"]:
                raise Refused("too_many_rows")
            if out.tell() > limits["unpacked"]:
                raise Refused("workbook_too_large")
        total += height
        summary.append((sheet.name, height, offsets))
        del sheet, rows  # frees this sheet before the next is loaded
    return summary


def main(path: str, limits: dict[str, int]) -> None:
    for name, most in ((resource.RLIMIT_AS, limits["memory"]), (resource.RLIMIT_CORE, 0)):
        with contextlib.suppress(ValueError, OSError):  # a lower limit is in force, or there is none to set
            resource.setrlimit(name, (most, most))
    out = sys.stdout.buffer
    summary: object
    try:
        with open(path, "rb") as file:
            summary = _unpack(file, out, limits)
    except Refused as refused:
        summary = str(refused)
    except PasswordError:
        summary = "protected_file"
    except MemoryError:
        summary = "workbook_too_large"
    except BaseException:  # a panic in calamine is not an Exception
        summary = "damaged_file"
    offset = out.tell()
    pickle.dump(summary, out)
    out.write(offset.to_bytes(8))


if __name__ == "__main__":
    main(sys.argv[1], json.loads(sys.argv[2]))
