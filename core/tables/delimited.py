"""CSV and its relatives, as a stream of rows."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import IO

from django.utils.translation import gettext as _

from core.errors import RowsRefused
from core.tables import limits
from core.tables.encoding import NAMES, blocks, detect_encoding
from core.tables.source import Grid, Line, refusal, too_many_rows, unsupported

_SEPARATORS = ",;\t|"
_DECLARATION = re.compile(r'"?sep=([^\w\r\n" ])"?[,;\t ]*(?:\r\n|\r|\n)', re.IGNORECASE)
_MARKUP = re.compile(r"\s*(?:<[?!a-z]|[\[{]\s*[{\"]|MIME-Version)", re.IGNORECASE)


def text_grids(file: IO[bytes], size: int) -> list[Grid]:
    """The file split at each likely separator. The one that reveals the header is the right one."""
    encoding = detect_encoding(file)
    if size > limits.ROWS and sum(block.count(b"\n") for block in blocks(file)) > limits.ROWS:
        raise too_many_rows()  # now, not after millions of rows have been handled
    start = next(blocks(file)).decode(encoding, "ignore")
    text = start.lstrip("\ufeff")
    if _MARKUP.match(text):  # many systems give a web page the name of an Excel file
        raise unsupported()
    skip = len(start) - len(text)
    # Excel neither shows nor counts a `sep=` line. It keeps the old one when it saves, so it is a hint.
    separators = _SEPARATORS
    if declared := _DECLARATION.match(text):
        skip += declared.end()
        separators = declared[1] + separators.replace(declared[1], "")
    return [Delimited(file, size, encoding, separator, skip) for separator in separators]


@dataclass
class Delimited:
    file: IO[bytes]
    size: int
    encoding: str
    separator: str
    skip: int  # characters of byte-order mark and `sep=` line
    name: str = ""
    fraction: float = 0.0

    def facts(self) -> list[tuple[str, str]]:
        names = {",": _("Comma"), ";": _("Semicolon"), "\t": _("Tab")}
        return [
            (_("Format"), "TSV" if self.separator == "\t" else "CSV"),
            (_("Encoding"), NAMES[self.encoding]),
            (_("Separator"), names.get(self.separator, self.separator)),
        ]

    def lines(self) -> Iterator[Line]:
        number = 0

        def pieces() -> Iterator[io.StringIO]:
            # Counts the text taken since a row last ended: `csv` would gather an endless one.
            rest, unfinished = "", 0
            for text in self._texts():
                unfinished += len(text)
                text = rest + text
                cut = max(text.rfind("\n"), text.rfind("\r", 0, -1)) + 1  # never inside a CRLF
                rest, before = text[cut:], number
                yield io.StringIO(text[:cut], newline="")
                if number > limits.ROWS:
                    raise too_many_rows()
                if number != before:
                    unfinished = len(rest)
                elif unfinished > limits.LINE_LENGTH:
                    raise _too_long(number + 1)
            yield io.StringIO(rest.rstrip("\x1a"), newline="")  # MS-DOS's end-of-file mark

        # Strict, because a stray quotation mark would otherwise swallow the rows after it.
        rows = csv.reader(chain.from_iterable(pieces()), delimiter=self.separator, skipinitialspace=True, strict=True)
        try:
            for number, cells in enumerate(rows, 1):
                yield number, cells
        except csv.Error as error:
            if "field limit" in str(error):
                raise _too_long(number + 1) from None
            message = _(
                "A quotation mark in this row is not closed, or has text after it. "
                "Remove it, or save the file again from Excel."
            )
            raise refusal("bad_quotes", message, number + 1) from None

    def _texts(self) -> Iterator[str]:
        decode = codecs.getincrementaldecoder(self.encoding)().decode
        skip, done = self.skip, 0
        for block in blocks(self.file):
            self.fraction = done / self.size
            done += len(block)
            yield decode(block)[skip:]
            skip = 0


def _too_long(row: int) -> RowsRefused:
    message = _("This row is too long to read. Shorten it, or close the quotation mark that it leaves open.")
    return refusal("row_too_long", message, row)
