import io
import zipfile
from datetime import date

import pytest

from core.tables import limits
from tests.core.tables.samples import HEADER, RECORDS, VALUES, faults, records, table, xls, xlsx

SHEET = [HEADER, *VALUES]


def changed(**cells):
    return [HEADER, list({**RECORDS[0], **cells}.values())]


@pytest.mark.parametrize("make", [xlsx, xls])
def test_a_sheet_with_a_margin_and_a_title(make):
    found = table(make([[], [], [None, None, "Operaciones"], *([None, None, *row] for row in SHEET)]))
    assert list(found.rows()) == list(found.rows()) == [(5, RECORDS[0]), (6, RECORDS[1])]


def test_text_cells_follow_the_number_style_and_number_cells_need_none():
    assert records(xlsx(changed(quantity="1.200", price="4.100,25", trade_id=2))) == [{**RECORDS[0], "trade_id": "2"}]


def test_what_excel_has_changed_is_refused():
    assert faults(xlsx(changed(trade_id=1.23456789012345678e17, quantity=True, buyer_account=301))) == [
        ("mangled_code", 2, "trade_id"),
        ("bad_number", 2, "quantity"),
        ("lost_zeros", 2, "buyer_account"),
    ]


@pytest.mark.parametrize("cell", ["#N/A", "=A1"])
def test_an_error_or_a_formula_with_no_result_is_not_an_empty_cell(cell):
    content = xlsx([[], *([None, *row] for row in changed(buyer_account=cell))])
    assert faults(content) == [("cell_error", 3, "buyer_account")]


def test_an_error_in_an_xls_is_not_an_empty_cell():
    content = xls(SHEET, edit=lambda sheet: sheet.row(2).set_cell_error(6, 0x2A))
    assert faults(content) == [("cell_error", 3, "buyer_account")]


def test_a_cell_merged_away_is_not_an_empty_cell():
    content = xlsx(SHEET, edit=lambda book: book.active.merge_cells("G2:G3"))
    assert faults(content) == [("merged_cell", 3, "buyer_account")]


def test_dates_that_excel_half_swapped_are_refused():
    rows = [HEADER, ["27/06/2025", *VALUES[0][1:]], [date(2025, 1, 7), *VALUES[1][1:]]]
    assert faults(xlsx(rows)) == [("mixed_dates", None, "trade_date")]


def test_the_sheet_with_the_data_is_found():
    assert records(xlsx([], [["Notas"]], [HEADER], SHEET)) == RECORDS


def test_two_sheets_with_data_are_refused_unless_one_is_hidden():
    assert faults(xlsx(SHEET, SHEET)) == [("several_sheets", None, "")]
    hidden = xlsx(SHEET, SHEET, edit=lambda book: setattr(book.worksheets[1], "sheet_state", "hidden"))
    assert records(hidden) == RECORDS


def test_a_far_cell_that_would_exhaust_memory_is_refused():
    content = xlsx(SHEET, edit=lambda book: book.active.cell(1_048_576, 16_384, "x"))
    assert faults(content) == [("workbook_too_large", None, "")]


@pytest.mark.parametrize(
    ("limit", "most", "code"),
    [
        ("UNPACKED_BYTES", 1000, "workbook_too_large"),
        ("WORKBOOK_SECONDS", 0.001, "workbook_too_large"),
        ("ROWS", 2, "too_many_rows"),
        ("COLUMNS", 3, "too_many_columns"),
    ],
)
def test_limits(monkeypatch, limit, most, code):
    monkeypatch.setattr(limits, limit, most)
    assert faults(xlsx(SHEET)) == [(code, None, "")]


def test_files_that_are_not_readable_workbooks():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as writing:
        writing.writestr("trades.csv", "x")
    assert faults(archive.getvalue()) == [("unsupported_format", None, "")]
    assert faults(xlsx(SHEET)[:900]) == faults(xls(SHEET)[:900]) == [("damaged_file", None, "")]
    encrypted = xls(SHEET)[:512] + "EncryptedPackage".encode("utf-16-le")
    assert faults(encrypted) == [("protected_file", None, "")]
