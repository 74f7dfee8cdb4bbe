from datetime import date, datetime, time
from decimal import Decimal

import pytest

from core.errors import RuleError
from core.tables.cells import normalise_nit
from core.tables.columns import Column, Kind
from core.tables.converters import converter_for
from core.tables.text import fold
from tests.core.tables.samples import Segment, Side

NUMBER = Column("x", "X", Kind.NUMBER)
WHOLE = Column("x", "X", Kind.NUMBER, places=0, positive=True)
DATE = Column("x", "X", Kind.DATE)
CODE = Column("x", "X", Kind.CODE, max_length=20)
ACCOUNT = Column("x", "X", Kind.CODE, width=5, optional=True)
CODES = Column("x", "X", Kind.CODES)
TEXT = Column("x", "X", max_length=20)
SIDE = Column("x", "X", Kind.CHOICE, choices=Side)
SEGMENTS = Column("x", "X", Kind.CHOICES, choices=Segment)
FLAG = Column("x", "X", Kind.FLAG)
NIT = Column("x", "X", Kind.NIT)
EMAIL = Column("x", "X", Kind.EMAIL)


def each(column, outcome, *cells):
    return [(column, cell, outcome) for cell in cells]


@pytest.mark.parametrize(
    ("column", "cell", "value"),
    [
        *each(NUMBER, Decimal("4100.25"), "4.100,25", "$\u00a04.100,25", "4 100,25", "COP 4100,2500", 4100.25),
        *each(NUMBER, Decimal("-4100.25"), "-$ 4.100,25", "$ -4100,25", "(4.100,25)", "4100,25-", "−4100,25"),
        *each(NUMBER, Decimal("0.3"), 0.1 + 0.2, 4100.4 - 4100.1, ",3"),
        *each(NUMBER, Decimal("12345678901234.56"), 12345678901234.56),
        *each(WHOLE, 1_200_000, "1'200.000", "1.200.000,00", 1200000.0),
        *each(DATE, date(2025, 6, 27), "2025-06-27", "27/06/2025", "20250627", 20250627.0, "27-jun-2025"),
        *each(DATE, date(2025, 6, 27), "27.6.25", "27 de junio de 2025", "June 27, 2025", "27JUN2025"),
        *each(DATE, date(2025, 6, 27), "viernes, 27 de junio de 2025", "27-jun.-25", "2025-06-27T00:00:00Z"),
        *each(DATE, date(2025, 6, 27), "27/06/2025 12:00:00 a. m.", datetime(2025, 6, 27, 9), "2025/6/27"),
        *each(DATE, date(2025, 7, 1), "01/07/2025"),
        *each(CODE, "301", 301.0, 301, " 301\u200b"),
        *each(CODE, "12E3", "12e3"),
        *each(ACCOUNT, "00301", "00301", "'00301", '="00301"'),
        *each(ACCOUNT, None, "", "\u00a0"),
        *each(CODES, ["M001", "M002"], "m001  M002", "M001, M002;M001"),
        *each(TEXT, "Año dos", " An\u0303o\r\n dos"),
        *each(SIDE, "sell", "SELL", "Venta", "v"),
        *each(SEGMENTS, ["fixed_income", "fx"], "fixed_income fx", "Renta Fija y divisas", "Fixed income, FX"),
        *each(FLAG, True, "1", 1.0, "SÍ", "VERDADERO"),
        *each(FLAG, False, "0", 0.0, "No", "FALSE"),
        *each(NIT, "999000100-3", "999.000.100-3", "9990001003", 9990001003.0, "NIT 999 000 100 – 3"),
        *each(EMAIL, "ana@example.com", " ana@example.com"),
    ],
)
def test_values(column, cell, value):
    assert converter_for(column, "comma", defused=True)[cell] == value


@pytest.mark.parametrize(
    ("column", "cell", "code"),
    [
        *each(NUMBER, "bad_number", "NaN", "1_000", "1.2.3", "12%", "--1", "(1", "1 2", "٣", date(2025, 1, 1)),
        *each(NUMBER, "rounded_number", "1,23457E+11", 1.5e15),
        *each(NUMBER, "too_many_decimals", "1,234", 1.234),
        *each(NUMBER, "number_too_large", "9" * 19),
        *each(NUMBER, "mixed_numbers", "4100.25", "4,100.25"),
        *each(WHOLE, "too_many_decimals", "1,5"),
        *each(WHOLE, "not_positive", "0", "-1"),
        *each(DATE, "bad_date", "31/02/2025", "45835", 45835.0, "27/06", time(9), "2025-06-27T02:00:00Z"),
        *each(DATE, "month_first", "06/27/2025"),
        *each(CODE, "mangled_code", "1,23457E+11", "1E+11", "301.0", 3.5, 1.2345678901234567e17, date.max),
        *each(CODE, "too_long", "A" * 21),
        *each(CODE, "missing_value", "", " "),
        *each(ACCOUNT, "lost_zeros", "301", 301.0),
        *each(ACCOUNT, "cell_error", "#N/D", "#¡REF!", "#####"),
        *each(TEXT, "bad_character", "a\x00", "\x1b[0m", "CÃ³ndor", "C\ufffdndor"),
        *each(TEXT, "mangled_code", "1,02E+09"),
        *each(SIDE, "bad_choice", "buy sell", "-"),
        *each(SEGMENTS, "bad_choice", "fx renta", ","),
        *each(FLAG, "bad_flag", "2"),
        *each(NIT, "bad_nit", "999000100-4", "999000100", "abc"),
        *each(EMAIL, "bad_email", "ana", "a@example.com b@example.com"),
    ],
)
def test_refusals(column, cell, code):
    with pytest.raises(RuleError) as refused:
        converter_for(column, "comma", defused=True)[cell]
    assert refused.value.code == code
    assert refused.value.message.isprintable()


def test_millions_marked_with_an_apostrophe_are_never_read_as_thousands():
    with pytest.raises(RuleError):
        converter_for(NUMBER, "point", defused=True)["1'200.000"]


def test_a_company_nit_without_its_check_digit_never_passes_for_a_shorter_one():
    for number in range(999000100, 999000130):
        with pytest.raises(RuleError):
            normalise_nit(str(number))


def test_rows_do_not_share_a_list():
    converter = converter_for(CODES, None, defused=True)
    assert converter["A B"] is not converter["A B"]


def test_fold():
    assert fold("  NEGOCIACIÓN\u00a0 del Año ") == "negociacion del ano"
