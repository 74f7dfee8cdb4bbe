"""Workbooks: exports, and the empty templates that people fill in."""

import io
import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import cache, lru_cache
from typing import IO, Any

from django.utils.translation import gettext as _
from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from core.tables import limits
from core.tables.columns import Column, Kind
from core.tables.display import day, figure, local, one_line, wording

Put = Callable[[Worksheet, int, int, Any], object]

_EXCEL_DIGITS = 15
_FIRST_YEAR = 1901  # Excel has no earlier dates to rely on
_WIDTHS = {Kind.TEXT: 32, Kind.EMAIL: 30, Kind.CHOICES: 28, Kind.NUMBER: 20, Kind.MOMENT: 20}
_HEADER = {"bold": True, "bg_color": "#E8ECF1", "bottom": 1, "num_format": "@"}
# Most columns repeat a few values all the way down.
_remembered = lru_cache(maxsize=4096, typed=True)


def write_xlsx(file: IO[bytes], columns: Sequence[Column], rows: Iterable[Sequence[Any]], *, title: str = "") -> None:
    """`title` names the sheet. Rows that do not fit go on to further sheets, under the same header."""
    with Workbook(file, {"constant_memory": True, "use_zip64": True}) as book:
        book.set_properties({"title": one_line(title)})
        puts = [_put(book, column) for column in columns]
        sheet, line = _add_sheet(book, columns, title), 0
        for row in rows:
            if line == limits.SHEET_ROWS - 1:
                sheet.autofilter(0, 0, line, len(columns) - 1)
                sheet, line = _add_sheet(book, columns, title), 0
            line += 1
            for place, (put, value) in enumerate(zip(puts, row, strict=True)):
                if value is not None and value != "":
                    put(sheet, line, place, value)
        sheet.autofilter(0, 0, line, len(columns) - 1)


def xlsx_template(columns: Sequence[Column]) -> bytes:
    """Every column is text, so that Excel neither drops zeros nor swaps days and months."""
    columns = [column for column in columns if column.kind is not Kind.MOMENT]
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        sheet = _add_sheet(book, columns, "", book.add_format({"num_format": "@"}))
        _add_guide(book, columns)
        _add_drop_downs(book, sheet, columns)
    return file.getvalue()


def _add_sheet(book: Workbook, columns: Sequence[Column], title: str, style: Any = None) -> Worksheet:
    count = len(book.worksheets())
    # Excel allows 31 characters, counted in UTF-16, and few signs.
    name = one_line(re.sub(r"[\[\]:*?/\\'\U00010000-\U0010ffff]", " ", str(title)))[:26].strip() or _("Data")
    sheet = book.add_worksheet(f"{name} ({count + 1})" if count else name)
    header = book.add_format(_HEADER)
    for place, column in enumerate(columns):
        label = one_line(column.label)
        sheet.set_column(place, place, max(_WIDTHS.get(column.kind, 14), len(label) + 4), style)
        sheet.write_string(0, place, label, header)
    sheet.freeze_panes(1, 0)
    return sheet


def _put(book: Workbook, column: Column) -> Put:
    text_style = book.add_format({"num_format": "@"})

    def put_text(sheet: Worksheet, line: int, place: int, text: str) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would copy it in as XML
            sheet.write_rich_string(line, place, text[:1], text[1:2], text[2:], text_style)
        else:
            sheet.write_string(line, place, text, text_style)

    if column.kind is Kind.NUMBER:

        @cache
        def number_style(places: int) -> Any:
            return book.add_format({"num_format": f"#,##0.{'0' * places}".rstrip(".")})

        @_remembered
        def number(value: Any) -> tuple[str, Any]:
            """With no style if Excel would lose digits of it."""
            text = figure(value, column.shown_places)
            whole, _mark, decimals = text.lstrip("-").partition(".")
            decimals = decimals.rstrip("0")
            fits = len((whole + decimals).lstrip("0")) <= _EXCEL_DIGITS
            return text, number_style(max(len(decimals), column.shown_places)) if fits else None

        def put_number(sheet: Worksheet, line: int, place: int, value: Any) -> None:
            text, style = number(value)
            if style:
                sheet.write_number(line, place, Decimal(text), style)
            else:
                put_text(sheet, line, place, text.replace(".", ","))

        return put_number

    if column.kind in (Kind.DATE, Kind.MOMENT):
        timed = column.kind is Kind.MOMENT
        style = book.add_format({"num_format": "dd/mm/yyyy hh:mm:ss" if timed else "dd/mm/yyyy"})

        def put_date(sheet: Worksheet, line: int, place: int, value: Any) -> None:
            value = local(value).replace(tzinfo=None) if timed else day(value)
            if value.year < _FIRST_YEAR:
                put_text(sheet, line, place, value.isoformat())
            else:
                sheet.write_datetime(line, place, value, style)

        return put_date

    spell = wording(column, labelled=True)
    if column.kind not in (Kind.CODES, Kind.CHOICES):
        spell = _remembered(spell)
    return lambda sheet, line, place, value: put_text(sheet, line, place, spell(value))


def _options(column: Column) -> list[str]:
    if column.kind is Kind.FLAG:
        return [_("Yes"), _("No")]
    return [str(member.label) for member in column.choices or ()]


def _add_drop_downs(book: Workbook, sheet: Worksheet, columns: Sequence[Column]) -> None:
    # A list given in place cannot hold a comma or pass 255 characters; one on a hidden sheet can.
    lists = None
    for place, column in enumerate(columns):
        if not (options := _options(column)):
            continue
        source: list[str] | str = options
        if len(",".join(options)) > 255 or any("," in option or '"' in option for option in options):
            if lists is None:
                lists = book.add_worksheet("_")
                lists.hide()
            for at, option in enumerate(options):
                lists.write_string(at, place, option)
            letter = xl_col_to_name(place)
            source = f"='_'!${letter}$1:${letter}${len(options)}"
        # The reader accepts more spellings than the list shows, and some cells take several choices.
        rule = {"validate": "list", "source": source, "show_error": False}
        sheet.data_validation(1, place, limits.SHEET_ROWS - 1, place, rule)


def _add_guide(book: Workbook, columns: Sequence[Column]) -> None:
    sheet = book.add_worksheet(_("Instructions"))
    header, wrapped = book.add_format(_HEADER), book.add_format({"text_wrap": True, "valign": "top"})
    sheet.set_column(0, 1, 28)
    sheet.set_column(2, 2, 80)
    sheet.write_row(0, 0, [_("Column"), _("Must be filled in"), _("What to write")], header)
    for line, column in enumerate(columns, 1):
        needed = _("No") if column.optional else _("Yes")
        for place, text in enumerate([str(column.label), needed, _advice(column)]):
            sheet.write_string(line, place, text, wrapped)


def _advice(column: Column) -> str:
    values = {"choices": ", ".join(_options(column)), "most": column.max_length, "places": column.places}
    match column.kind:
        case Kind.CODE:
            return _("A code, with its leading zeros if it has any.")
        case Kind.CODES:
            return _("One or more codes, separated by spaces.")
        case Kind.CHOICE | Kind.FLAG:
            return _("One of: %(choices)s.") % values
        case Kind.CHOICES:
            return _("One or more of these, separated by commas: %(choices)s.") % values
        case Kind.NUMBER if column.places:
            return _("A number such as 4100,25, with no thousands separator. Most decimals: %(places)s.") % values
        case Kind.NUMBER:
            return _("A whole number, with no thousands separator.")
        case Kind.DATE:
            return _("A date, as 27/06/2025 or 2025-06-27.")
        case Kind.NIT:
            return _("A NIT with its check digit, as in 999000100-3.")
        case Kind.EMAIL:
            return _("One email address.")
    return _("Text of up to %(most)s characters.") % values
