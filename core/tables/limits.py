"""How much a file may hold. Past any of these it is refused, in bounded memory."""

MEGABYTE = 1024 * 1024

FILE_BYTES = 500 * MEGABYTE
ROWS = 5_000_000
COLUMNS = 256
LINE_LENGTH = 256 * 1024  # characters; a row may pass it by less than one block of reading
CELL_LENGTH = 32_767  # Excel's own; a column's `max_length` is usually far lower
HEADER_ROWS = 100  # the header must be among these first rows
WHOLE_DIGITS = 18

UNPACKED_BYTES = 1500 * MEGABYTE
WORKBOOK_MEMORY = 3000 * MEGABYTE
WORKBOOK_SECONDS = 300
SHEETS = 100
SHEET_ROWS = 1_048_576  # Excel's own
