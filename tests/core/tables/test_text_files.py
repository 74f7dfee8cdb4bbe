import io
import tracemalloc
from decimal import Decimal

import pytest
from django.utils import translation
from django.utils.functional import lazy

from core.errors import RowsRefused
from core.tables import encoding, limits
from core.tables.columns import Column, Kind
from core.tables.reader import read_table
from tests.core.tables.samples import CLEAN, RECORDS, TRADES, faults, records, table

COLOMBIAN = (
    "Banco Cóndor S.A.;;;;;;;\r\n"
    "Operaciones del día;;;;;;;\r\n"
    ";;;;;;;\r\n"
    "CUENTA DEL COMPRADOR;Fecha de negociación;Nº de operación;Punta;Cantidad *;Precio (COP);Motivo;\r\n"
    " 00301\u00a0;27/06/2025;000002;COMPRA;1.200;$ 4.100,25;Cóndor,  año;\r\n"
    "\r\n"
    ";1-jul-2025;a7;Venta;5;4047,856;;\r\n"
    ";;;;;;;\r\n"
)
HEAD, FIRST, SECOND = CLEAN.splitlines(keepends=True)


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("separator", ";\t|")
def test_a_colombian_file_reads_like_a_clean_one(codec, separator):
    assert list(table(COLOMBIAN.replace(";", separator).encode(codec)).rows()) == [(5, RECORDS[0]), (7, RECORDS[1])]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.rstrip(),
        CLEAN + "\x1a",
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\r\n"),
        CLEAN.replace("\n", ",,\n"),
        HEAD + (FIRST + SECOND).replace("\n", ",\n"),
        CLEAN.replace(",,\n", "\n"),
        CLEAN.replace("00301", '"=""00301"""'),
        CLEAN.replace("00301", "'00301"),
        CLEAN.replace(", año", ",\naño"),
        HEAD + FIRST + "\ufeff" + HEAD + SECOND,
        CLEAN + " , ,,,,,\n",
        f",{HEAD}0,{FIRST}1,{SECOND}",
        "\ufeffsep=,\n" + CLEAN,
        "sep=;\n" + CLEAN,
        "sep=~\n" + COLOMBIAN.replace(";", "~"),
    ],
)
def test_ordinary_forms(content):
    assert records(content) == RECORDS


def test_rows_and_letters_survive_the_edges_of_blocks(monkeypatch):
    monkeypatch.setattr(encoding, "BLOCK", 7)
    assert list(table(COLOMBIAN).rows()) == [(5, RECORDS[0]), (7, RECORDS[1])]


def test_the_preview_and_the_columns_present():
    found = table("Título\ntrade_date;trade_id;side;quantity;price;mesa\n20250627;1;buy;1;1,5;x".encode("cp1252"))
    assert found.present == {"trade_date", "trade_id", "side", "quantity", "price"}
    assert {"CSV", "Windows-1252", "2", "mesa"} <= {value for _label, value in found.understood}
    assert next(found.rows())[1].keys() == found.present


def test_passes_do_not_disturb_each_other_or_close_the_file():
    file = io.BytesIO((HEAD + FIRST * 3000).encode())
    found = read_table(file, TRADES)
    assert sum(one == other for one, other in zip(found.rows(), found.rows(), strict=True)) == 3000
    del found
    assert not file.closed


def test_progress_rises_to_the_end():
    calls = []
    records(HEAD + FIRST * 11_000, progress=lambda *call: calls.append(call))
    assert len(calls) > 2
    assert calls == sorted(calls)
    assert calls[-1] == (11_000, 1.0)


@pytest.mark.parametrize("header", ["when", "Cuándo", "AT WHAT TIME", "día  hábil"])
def test_headers_match_name_alias_or_label_in_either_language(header):
    label = lazy(lambda: {"es": "Cuando", "en": "At what time"}[translation.get_language()], str)()
    assert records(f"{header}\nx", [Column("when", label, aliases=("Dia habil",))]) == [{"when": "x"}]


def test_a_synonym_yields_to_the_columns_own_header():
    assert records("tasa,price\n1,2", TRADES[4:5]) == [{"price": 2}]


def test_a_moment_is_never_read():
    assert records("a,at\nx,y", [Column("a", "A"), Column("at", "At", Kind.MOMENT)]) == [{"a": "x"}]


@pytest.mark.parametrize("header", ["buyer_acount", "Cuenta conprador", "Cta. comprador", "account of buyer"])
def test_a_misspelt_optional_column_is_refused(header):
    assert faults(CLEAN.replace("buyer_account", header)) == [("misspelt_column", 1, "buyer_account")]


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (b"", ("empty_file", None, "")),
        (b"\xef\xbb\xbf", ("no_header", None, "")),
        (FIRST, ("no_header", None, "")),
        (b"%PDF-1.7\n", ("unsupported_format", None, "")),
        ("<html><table><tr><td>price", ("unsupported_format", None, "")),
        (CLEAN.replace("price", "x"), ("missing_column", 1, "price")),
        (CLEAN.replace("reason", "PRICE"), ("repeated_column", 1, "price")),
        (CLEAN.encode() + FIRST.encode("cp1252"), ("bad_encoding", None, "")),
        (CLEAN.encode("cp850"), ("bad_encoding", None, "")),
        (CLEAN.encode("mac_roman"), ("bad_encoding", None, "")),
        (CLEAN.replace("Cóndor, año", "Москва").encode("cp1251"), ("bad_encoding", None, "")),
        (CLEAN.encode("utf-16")[:-1], ("bad_encoding", None, "")),
        (HEAD.strip() + ",x" * 300, ("too_many_columns", 1, "")),
        pytest.param("x" * 400_000, ("row_too_long", 1, ""), id="endless"),
    ],
)
def test_faults_of_the_whole_file_come_before_any_row(content, fault):
    with pytest.raises(RowsRefused):
        table(content)
    assert faults(content) == [fault]


@pytest.mark.parametrize(
    ("line", "code", "column"),
    [
        ("2025-07-01,A7,sell,5,1,,,more", "extra_cells", ""),
        ("2025-07-01,A7,sell,5,4100,25,,", "split_number", "quantity"),
        ("2025-07-01,A7,sell,5", "short_row", "price"),
        ('2025-07-01,A7,sell,5,1,"open,\n' + SECOND, "bad_quotes", ""),
        ("2025-07-01,,sell,5,1,,", "missing_value", "trade_id"),
        ("Total,,,1205,,,", "total_row", ""),
        (",,,1205,,,", "total_row", ""),
        pytest.param('"\n",' * 100_000, "row_too_long", "", id="endless"),
    ],
)
def test_faults_of_a_row(line, code, column):
    assert faults(CLEAN + line) == [(code, 4, column)]


def test_sound_rows_come_first_and_then_every_fault():
    rows = table(HEAD + "x,1,x,1,1,,\n" + FIRST + "2025-07-01,1,buy,0,1,,301\n").rows()
    assert next(rows) == (3, RECORDS[0])
    with pytest.raises(RowsRefused) as refused:
        next(rows)
    assert [(problem.row, problem.column) for problem in refused.value.problems] == [
        (2, "trade_date"),
        (2, "side"),
        (4, "quantity"),
        (4, "buyer_account"),
    ]


def test_reading_stops_at_the_most_problems():
    assert len(faults(HEAD + "x,1,x,x,1,,\n" * 2000)) == RowsRefused.MOST_PROBLEMS


@pytest.mark.parametrize(("limit", "code"), [("FILE_BYTES", "file_too_large"), ("ROWS", "too_many_rows")])
def test_limits(monkeypatch, limit, code):
    monkeypatch.setattr(limits, limit, 2)
    assert faults(CLEAN) == [(code, None, "")]


def test_memory_does_not_grow_with_the_file():
    found = table(HEAD + "".join(f"2025-07-01,{row},buy,1,1,{'x' * 190}{row},\n" for row in range(15_000)))
    tracemalloc.start()
    try:
        assert sum(1 for _row in found.rows()) == 15_000
        assert tracemalloc.get_traced_memory()[1] < 4 * limits.MEGABYTE
    finally:
        tracemalloc.stop()


def prices(*cells):
    return "price;x\n" + "".join(f"{cell};\n" for cell in cells)


@pytest.mark.parametrize(
    ("cells", "style", "first"),
    [
        (["1.200", "4.100,25"], None, "1200"),
        (["1.200", "4,100.25"], None, "1.2"),
        (["1,200", "4047.856"], None, "1200"),
        (["1.200", "0.125"], None, "1.2"),
        (["1.200", "1.200.000"], None, "1200"),
        (["1.200", *["7"] * 9000, "1,5"], None, "1200"),
        (["1.200"], "comma", "1200"),
        (["1.200"], "point", "1.2"),
    ],
)
def test_the_number_style_is_settled_once_for_the_file(cells, style, first):
    assert records(prices(*cells), TRADES[4:5], number_style=style)[0] == {"price": Decimal(first)}


def test_where_nothing_settles_the_style_it_asks():
    assert faults(prices("7", "1.200", "3,400"), TRADES[4:5]) == [("ambiguous_number", 3, "price")]


def test_a_later_contradiction_refuses_the_file():
    assert faults(prices("1,5", *["7"] * 9000, "1.5"), TRADES[4:5]) == [("mixed_numbers", 9003, "price")]
    assert faults(prices("1.5"), TRADES[4:5], number_style="comma") == [("mixed_numbers", 2, "price")]
