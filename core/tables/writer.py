"""Every way to write a table. Rows are sequences of values in column order, and None is an empty cell.

No format lets text become a formula, and `read_table` loads each of them back.
"""

from core.tables.csv_export import excel_csv, plain_csv
from core.tables.xlsx_export import write_xlsx, xlsx_template

__all__ = ["excel_csv", "plain_csv", "write_xlsx", "xlsx_template"]
