"""What the portal's and the admin's search boxes share."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.db.models.lookups import IContains
from django.utils.http import urlencode
from django_stubs_ext import StrOrPromise

from core.web.shown import Panel, Shown

MOST_FOUND = 10
_LONGEST_TEXT = 200
_ALIKE = {letter: group for group in ("aáAÁ", "eéEÉ", "iíIÍ", "oóOÓ", "uúüUÚÜ", "nñNÑ") for letter in group}


def found_panels(
    title: StrOrPromise, columns: Sequence[Shown], rows: QuerySet[Any], url: str, text: str
) -> list[Panel]:
    """The first rows found, if any, with a link to the list at `url` when there are more."""
    found = list(rows[: MOST_FOUND + 1])
    more = f"{url}?{urlencode({'q': text})}" if len(found) > MOST_FOUND else ""
    return [Panel(title, columns, found[:MOST_FOUND], more=more)] if found else []


class ContainsIgnoringAccents(IContains):
    """Takes the place of `icontains`, so that "munoz" finds "Muñoz" in every list, filter and search box.

    Each letter becomes a class of its forms, which needs no extension on either database.
    """

    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        return self._matching(
            compiler, connection, "{} GLOB %s", "*{}*", lambda sign: re.sub(r"[*?[]", r"[\g<0>]", sign)
        )

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        return self._matching(compiler, connection, "{}::text ~ %s", "{}", re.escape)

    def _matching(self, compiler: Any, connection: Any, sql: str, around: str, escape: Any) -> Any:
        if not isinstance(self.rhs, str) or len(self.rhs) > _LONGEST_TEXT or not any(map(str.isalpha, self.rhs)):
            return self.as_sql(compiler, connection)
        pattern = "".join(
            f"[{_ALIKE.get(sign) or sign + sign.swapcase()[0]}]" if sign.isalpha() else escape(sign)
            for sign in unicodedata.normalize("NFC", self.rhs)
        )
        column, params = compiler.compile(self.lhs)
        return sql.format(column), [*params, around.format(pattern)]
