"""Whatever the file, the reader gives a result or a refusal, and nothing that a database would reject."""

import io
import zipfile

from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import RowsRefused, RuleError
from core.tables.columns import Column, Kind
from core.tables.converters import converter_for
from tests.core.tables.samples import CLEAN, HEADER, VALUES, Segment, records, xls, xlsx

QUICK = settings(deadline=None, derandomize=True, database=None)
XLS, XLSX = xls([HEADER, *VALUES]), xlsx([HEADER, *VALUES])
PIECES = [b",", b";", b'"', b"\n", b"\r", b"\0", b"\xff\xff\xff\x7f", b"9999999", b"-", b"<", b"\xc3"]
edits = st.lists(st.tuples(st.floats(0, 1), st.sampled_from(PIECES) | st.binary(max_size=4)), min_size=1, max_size=4)


def damage(content, changes):
    for fraction, piece in changes:
        at = int(len(content) * fraction)
        content = content[:at] + piece + content[at + len(piece) :]
    return content


def read(content):
    try:
        texts = [str(value) for record in records(content) for value in record.values()]
    except RowsRefused as refused:
        texts = [problem.message for problem in refused.problems]
    assert "\0" not in "".join(texts)
    "".join(texts).encode()


@settings(QUICK, max_examples=80)
@given(st.binary(max_size=200))
def test_any_bytes(content):
    read(content)


@settings(QUICK, max_examples=150)
@given(st.sampled_from(["utf-8", "cp1252", "utf-16"]), edits)
def test_damaged_text(codec, changes):
    read(damage(CLEAN.encode(codec), changes))


@settings(QUICK, max_examples=10)
@given(edits)
def test_damaged_xls(changes):
    read(damage(XLS, changes))


@settings(QUICK, max_examples=10)
@given(st.sampled_from(["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml"]), edits)
def test_damaged_xlsx(part, changes):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(XLSX)) as sound, zipfile.ZipFile(file, "w") as damaged:
        for name in sound.namelist():
            damaged.writestr(name, damage(sound.read(name), changes if name == part else []))
    read(file.getvalue())


@settings(QUICK, max_examples=80)
@given(
    st.text()
    | st.text("0129.,-/ $()E+':")
    | st.floats()
    | st.integers(-(2**63), 2**63)
    | st.datetimes()
    | st.times()
    | st.timedeltas(),
    st.sampled_from([None, "comma", "point"]),
)
def test_any_cell_in_any_column(cell, style):
    for kind in Kind:
        try:
            value = converter_for(Column("x", "X", kind, choices=Segment), style, defused=True)[cell]
        except RuleError as error:
            value = error.message
        assert "\0" not in str(value)
