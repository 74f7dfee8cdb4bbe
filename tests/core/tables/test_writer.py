import csv
import io
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import islice, repeat

import openpyxl
import pytest
from django.db.models import TextChoices
from django.utils import translation
from django.utils.functional import lazy
from hypothesis import given, settings
from hypothesis import strategies as st

from core.tables import limits
from core.tables.columns import Column, Kind
from core.tables.text import tidy
from core.tables.writer import excel_csv, plain_csv, write_xlsx, xlsx_template
from tests.core.tables.samples import CLEAN, RECORDS, TRADES, VALUES, Segment, records, table

EVERY_KIND = [
    Column("text", "Text", optional=True),
    Column("code", "Code", Kind.CODE),
    Column("codes", "Codes", Kind.CODES),
    Column("segments", "Segments", Kind.CHOICES, choices=Segment),
    Column("figure", "Figure", Kind.NUMBER, places=6, shown_places=2),
    Column("day", "Day", Kind.DATE),
    Column("flag", "Flag", Kind.FLAG),
    Column("nit", "NIT", Kind.NIT),
    Column("email", "Email", Kind.EMAIL),
]
FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", "'=1", "a;=1", '"=1', "{=1}", "<r><t>x</t></r>", "_x0041_"]


def as_plain(columns, rows):
    return "".join(plain_csv(columns, rows)).encode()


def as_excel(columns, rows):
    return b"".join(excel_csv(columns, rows))


def as_xlsx(columns, rows, **options):
    file = io.BytesIO()
    write_xlsx(file, columns, rows, **options)
    return file.getvalue()


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


every_format = pytest.mark.parametrize("write", [as_plain, as_excel, as_xlsx])


def test_plain_csv():
    assert "".join(plain_csv(TRADES, VALUES)) == CLEAN
    figures = [[Decimal("1E+3")], [Decimal("1E-7")], [Decimal("-0.000")], [7]]
    assert as_plain(EVERY_KIND[4:5], figures).split()[1:] == [b"1000.00", b"0.0000001", b"0.00", b"7.00"]


def test_excel_csv():
    assert as_excel(TRADES, VALUES[:1]).decode().split("\r\n") == [
        "\ufeffTrade date;Trade id;Side;Quantity;Price;Reason;Buyer account",
        "2025-06-27;\t000002;Buy;1200;4100,25;Cóndor, año;\t00301",
        "",
    ]


@pytest.mark.parametrize("write", [plain_csv, excel_csv])
def test_csv_streams(write):
    assert len(list(islice(write(TRADES, repeat(VALUES[0])), 3))) == 3


def test_a_stream_keeps_the_language_it_was_asked_in():
    with translation.override("en"):
        stream = excel_csv([Column("x", lazy(translation.get_language, str)())], [])
    with translation.override("es"):
        assert b"".join(stream).decode("utf-8-sig") == "en\r\n"


def test_xlsx_cells():
    columns = [*TRADES, Column("at", "At", Kind.MOMENT), Column("sum", "Sum", Kind.NUMBER)]
    row = [*VALUES[0], datetime(2025, 6, 28, 2, 30, tzinfo=UTC), Decimal("123456789012345.67")]
    sheet = opened(as_xlsx(columns, [row], title="Operaciones 27/06/2025: [todas] las del día")).active
    assert [cell.value for cell in sheet[2]] == [
        *(datetime(2025, 6, 27), "000002", "Buy", 1200, 4100.25, "Cóndor, año", "00301"),
        *(datetime(2025, 6, 27, 21, 30), "123456789012345,67"),
    ]
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", "A1:I2")


def test_rows_go_on_to_further_sheets_and_come_back(monkeypatch):
    monkeypatch.setattr(limits, "SHEET_ROWS", 3)
    content = as_xlsx(TRADES, [*VALUES, *VALUES, VALUES[0]])
    assert [sheet.max_row for sheet in opened(content)] == [3, 3, 2]
    assert records(content) == [*RECORDS, *RECORDS, RECORDS[0]]


def test_text_never_becomes_a_formula():
    rows = [[text] for text in [*FORMULAS, "\t=1", "\r\n=1"]]
    for write in (as_plain, as_excel):
        for separator in ",;":
            lines = io.StringIO(write(EVERY_KIND[:1], rows).decode("utf-8-sig"))
            cells = [cell for line in csv.reader(lines, delimiter=separator) for cell in line]
            assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)
    assert {cell.data_type for cell in opened(as_xlsx(EVERY_KIND[:1], rows)).active["A"]} == {"s"}


@every_format
def test_awkward_values_load_back(write):
    columns = [EVERY_KIND[0], EVERY_KIND[4]]
    rows = [[text, Decimal("1.234")] for text in FORMULAS]
    assert [list(record.values()) for record in records(write(columns, rows), columns)] == rows


@every_format
@settings(max_examples=8, deadline=None, derandomize=True, database=None)
@given(
    st.lists(
        st.tuples(
            st.text("aeñÁ€ 019=+-@'\";,<>&\\", max_size=12).map(lambda text: tidy(text) or None),
            st.text("0019AE-", min_size=1, max_size=18),
            st.lists(st.sampled_from(["M001", "007"]), min_size=1, unique=True),
            st.lists(st.sampled_from(Segment.values), min_size=1, unique=True),
            st.decimals(-(10**17), 10**17, places=2) | st.decimals(-(10**10), 10**10, places=6),
            st.dates(date(1950, 1, 1), date(2199, 1, 1)),
            st.booleans(),
            st.just("999000100-3"),
            st.just("-ana@example.com"),
        ),
        max_size=15,
    )
)
def test_every_kind_loads_back(write, rows):
    assert [tuple(record.values()) for record in records(write(EVERY_KIND, rows), EVERY_KIND)] == rows


def test_the_template_is_text_explains_itself_and_can_be_filled_in():
    content = xlsx_template(TRADES)
    assert list(table(content).rows()) == []
    book = opened(content)
    sheet, guide = book.worksheets
    assert {column.number_format for column in sheet.column_dimensions.values()} == {"@"}
    assert [rule.formula1 for rule in sheet.data_validations.dataValidation] == ['"Buy,Sell"']
    assert [cell.value for cell in guide["A"]][1:] == [column.label for column in TRADES]
    sheet.append(["27/06/2025", "000002", "Buy", "1200", "4100,25", "Cóndor, año", "00301"])
    book.save(filled := io.BytesIO())
    assert records(filled.getvalue()) == RECORDS[:1]


def test_a_drop_down_can_hold_labels_with_commas():
    choices = TextChoices("Cause", [("ERROR", ("error", "Error, operational"))])
    book = opened(xlsx_template([Column("cause", "Cause", Kind.CHOICE, choices=choices)]))
    assert (book["_"].sheet_state, book["_"]["A1"].value) == ("hidden", "Error, operational")
