"""Fitting a letter's tables to the paper. WeasyPrint would let a wide one run off the page."""

from typing import Any

# Millimetres: the text block of an upright and of a sideways sheet, and an average letter with a cell's padding.
UPRIGHT, SIDEWAYS = 172, 235
LETTER, PADDING = 1.45, 2.8
# How much narrower the small type is.
SMALL_TYPE = 0.82
# A longer word may be cut anywhere, and a column of sentences is given about this many letters.
LONGEST_WORD = 22


def fitted(table: dict[str, Any]) -> dict[str, Any]:
    """A frozen table, with the CSS classes of the table and of each cell."""
    columns = zip(table["headers"], *table["rows"], strict=True)
    needed = sum(_letters(header, cells) * LETTER + PADDING for header, *cells in columns)
    room = UPRIGHT if needed * SMALL_TYPE <= UPRIGHT else SIDEWAYS
    classes = {"sideways": room == SIDEWAYS, "small": needed > room, "crammed": needed * SMALL_TYPE > room}
    return table | {
        "css": " ".join(name for name, applies in classes.items() if applies),
        "rows": [[cell | {"css": _css(cell)} for cell in row] for row in table["rows"]],
    }


def _letters(header: dict[str, Any], cells: list[dict[str, Any]]) -> float:
    texts = [cell["text"] if cell["figure"] else cell["text"][:LONGEST_WORD] for cell in cells]
    return max(map(_width, [*texts, *header["text"].split()]), default=0)


def _width(text: str) -> float:
    """In average letters. Capitals are wider."""
    return sum(1.6 if letter in "MWmw@" else 1.2 if letter.isupper() else 1 for letter in text)


def _css(cell: dict[str, Any]) -> str:
    if cell["figure"]:
        return "figure"
    words = cell["text"].split()
    if any(len(word) > LONGEST_WORD for word in words):
        return "long"
    return "word" if len(words) == 1 else ""
