"""Columns and files that the tests of tables share."""

import io
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest
import xlwt
from django.db.models import TextChoices

from core.errors import RowsRefused
from core.tables.columns import Column, Kind
from core.tables.reader import read_table


class Side(TextChoices):
    BUY = "buy", "Buy"
    SELL = "sell", "Sell"


class Segment(TextChoices):
    DERIVATIVES = "derivatives", "Derivatives"
    FIXED_INCOME = "fixed_income", "Fixed income"
    FX = "fx", "Foreign exchange"


TRADES = [
    Column("trade_date", "Trade date", Kind.DATE),
    Column("trade_id", "Trade id", Kind.CODE),
    Column("side", "Side", Kind.CHOICE, choices=Side),
    Column("quantity", "Quantity", Kind.NUMBER, positive=True),
    Column("price", "Price", Kind.NUMBER, places=4),
    Column("reason", "Reason", optional=True),
    Column("buyer_account", "Buyer account", Kind.CODE, optional=True, width=5),
]
HEADER = [column.name for column in TRADES]
VALUES = [
    [date(2025, 6, 27), "000002", "buy", Decimal(1200), Decimal("4100.25"), "Cóndor, año", "00301"],
    [date(2025, 7, 1), "A7", "sell", Decimal(5), Decimal("4047.856"), None, None],
]
RECORDS = [dict(zip(HEADER, values, strict=True)) for values in VALUES]
CLEAN = (
    "trade_date,trade_id,side,quantity,price,reason,buyer_account\n"
    '2025-06-27,000002,buy,1200,4100.25,"Cóndor, año",00301\n'
    "2025-07-01,A7,sell,5,4047.856,,\n"
)


def table(content, columns=TRADES, **options):
    return read_table(io.BytesIO(content.encode() if isinstance(content, str) else content), columns, **options)


def records(content, columns=TRADES, **options):
    return [record for _row, record in table(content, columns, **options).rows()]


def faults(content, columns=TRADES, **options):
    with pytest.raises(RowsRefused) as refused:
        records(content, columns, **options)
    return [(problem.code, problem.row, problem.column) for problem in refused.value.problems]


def xlsx(*sheets, edit=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    edit(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xls(rows, edit=lambda sheet: None):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Hoja1", cell_overwrite_ok=True)
    as_date = xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for line, row in enumerate(rows):
        for place, value in enumerate(row):
            if isinstance(value, date | datetime):
                sheet.write(line, place, value, as_date)
            elif value is not None:
                sheet.write(line, place, value)
    edit(sheet)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
