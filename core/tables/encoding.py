"""Which encoding a text file has, judged from all its bytes."""

import codecs
import re
from collections.abc import Iterator
from typing import IO

from django.utils.translation import gettext as _

from core.errors import RowsRefused
from core.tables.source import refusal, unsupported

BLOCK = 64 * 1024
NAMES = {
    "utf-8": "UTF-8",
    "cp1252": "Windows-1252",
    "utf-16-le": "UTF-16",
    "utf-16-be": "UTF-16",
    "utf-32-le": "UTF-32",
    "utf-32-be": "UTF-32",
}

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKED = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
# Not Windows-1252: an accent, quote or mark of UTF-8, or a whole word in another alphabet.
_NOT_WINDOWS = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80|\xef\xbb\xbf|[\x80-\x9f\xa1-\xff]{4}")
_WINDOWS_LETTER = re.compile(rb"[\xe1\xe9\xed\xf1\xf3\xfa\xc1\xc9\xcd\xd1\xd3\xda]")
# Excel's "CSV (MS-DOS)" and "CSV (Macintosh)" keep accents where Windows-1252 has signs.
_OTHER_LETTER = re.compile(rb"[\x82\x87\x8e\x96\x97\x9c\xa1-\xa5](?<=[A-Za-z].)(?:[a-z]|(?<=[\x82\x87\xa2\xa5]))")


def blocks(file: IO[bytes]) -> Iterator[bytes]:
    """Keeps its own place, so that several passes can share the file."""
    offset = 0
    while True:
        file.seek(offset)
        if not (block := file.read(BLOCK)):
            return
        offset += len(block)
        yield block


def detect_encoding(file: IO[bytes]) -> str:
    start = next(blocks(file), b"")
    if declared := _evident(start):
        if not _decodes(file, declared):
            raise _unreadable()
        return declared
    if b"\0" in start[:16] or start.startswith((b"%PDF", b"\x89PNG", b"\x1f\x8b", b"Rar!", b"7z\xbc")):
        raise unsupported()
    if _decodes(file, "utf-8"):
        return "utf-8"
    mixed = _holds(file, _NOT_WINDOWS)
    foreign = not _holds(file, _WINDOWS_LETTER) and _holds(file, _OTHER_LETTER)
    if mixed or foreign or not _decodes(file, "cp1252"):
        raise _unreadable()
    return "cp1252"


def _evident(start: bytes) -> str | None:
    for encoding in _MARKED:
        if start.startswith("\ufeff".encode(encoding)):
            return encoding
    # Latin text in UTF-16 has a zero in every other byte.
    even, odd = start[0:400:2], start[1:400:2]
    if odd.count(0) > len(odd) * 0.8 and 0 not in even:
        return "utf-16-le"
    if even.count(0) > len(even) * 0.8 and 0 not in odd:
        return "utf-16-be"
    return None


def _decodes(file: IO[bytes], encoding: str) -> bool:
    try:
        for _text in codecs.iterdecode(blocks(file), encoding):
            pass
    except UnicodeError:
        return False
    return True


def _holds(file: IO[bytes], pattern: re.Pattern[bytes]) -> bool:
    tail = b""
    for block in blocks(file):
        if not block.isascii() and pattern.search(tail + block):
            return True
        tail = block[-3:]
    return False


def _unreadable() -> RowsRefused:
    return refusal(
        "bad_encoding",
        _(
            "The file's encoding is mixed, damaged or not one of UTF-8, UTF-16 and Windows-1252, "
            "so its accents cannot be trusted. Save it as “CSV UTF-8” or as XLSX."
        ),
    )
