"""A choice by its value, its label in either language, or the usual Spanish word for it."""

import re

from django.utils.translation import gettext as _

from core.errors import RuleError
from core.tables.columns import Column
from core.tables.text import excerpt, fold, key
from core.tables.vocabulary import CHOICES, in_both_languages, synonyms

_BREAK = re.compile(r"[\s,;|/]+")


class Choices:
    def __init__(self, column: Column) -> None:
        self.members = list(column.choices or ())
        # From the weakest claim on a word to the strongest.
        spellings = [
            *((word, each) for each in self.members for word in synonyms(CHOICES, each.value)),
            *((word, each) for each in self.members for word in in_both_languages(each.label)),
            *((each.value, each) for each in self.members),
        ]
        self.known: dict[str, str] = {key(word): each.value for word, each in spellings}
        self.most_words = max((len(word.split()) for word, _each in spellings), default=0) + 2

    def one(self, text: str) -> str:
        if (value := self.known.get(key(text))) is None:
            raise self._unknown(text)
        return value

    def several(self, text: str) -> list[str]:
        """Labels have spaces of their own (`renta fija divisas`), so the longest match goes first."""
        parts = [part for part in _BREAK.split(text) if key(part)]
        values = []
        while parts:
            for count in range(min(len(parts), self.most_words), 0, -1):
                if (value := self.known.get(key(" ".join(parts[:count])))) is not None:
                    values.append(value)
                    break
            else:
                if fold(parts[0]) not in ("y", "and"):
                    raise self._unknown(text)
            del parts[:count]
        if not values:
            raise self._unknown(text)
        return list(dict.fromkeys(values))

    def _unknown(self, text: str) -> RuleError:
        message = _("“%(value)s” is not one of the choices. Use: %(choices)s.")
        choices = ", ".join(str(member.label) for member in self.members)
        return RuleError("bad_choice", message % {"value": excerpt(text), "choices": choices})
