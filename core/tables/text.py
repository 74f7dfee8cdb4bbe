"""Text as people type it, made comparable and safe to store."""

import re
import unicodedata

# Invisible marks that come along when text is pasted from a web page or a PDF.
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]")
_FILLER = frozenset({"de", "del", "la", "el", "of", "the"})
_WORD = re.compile(r"[^\W_]+")

# After a semicolon too: Spanish-language Excel starts a cell there, even in a comma-separated file.
_FORMULA = re.compile(r"""(^|;)(?=['" ]*[=+\-@])""")
_DEFUSED = re.compile(r"""(^|;)'(?=['" ]*[=+\-@])""")


def tidy(text: str) -> str:
    """One line, with single plain spaces and composed accents."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def fold(text: str) -> str:
    """The text without its differences of case, accents and spacing."""
    letters = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", text).casefold())
    return tidy("".join(letter for letter in letters if not unicodedata.combining(letter)))


def words(text: str) -> list[str]:
    found = _WORD.findall(fold(text))
    return [word for word in found if word not in _FILLER] or found


def key(text: str) -> str:
    """What headers and choices are compared by: `Fecha de negociación` equals `FECHA_NEGOCIACION`."""
    return "".join(words(text))


def defuse(text: str) -> str:
    """Put an apostrophe wherever a spreadsheet that opens a CSV would see a formula begin."""
    return _FORMULA.sub(r"\1'", text)


def restore(text: str) -> str:
    """Undo `defuse`."""
    return _DEFUSED.sub(r"\1", text) if "'" in text else text


def excerpt(value: object) -> str:
    """A cell as a message may quote it. Messages are stored too, so it is short and printable."""
    text = tidy(str(value)[:200])
    text = text if len(text) <= 60 else text[:59] + "…"
    return "".join(letter if letter.isprintable() else "?" for letter in text)
