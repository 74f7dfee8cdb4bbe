"""The one kind of error that a broken rule raises. Every surface shows it as it is."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise


class RuleError(Exception):
    """`code` is stable, `message` says what to do, and `field` names the input at fault, if one is."""

    status = 422

    def __init__(self, code: str, message: StrOrPromise, *, article: str = "", field: str = "") -> None:
        super().__init__(code)
        self.code = code
        self.message = str(message)
        self.article = article
        self.field = field

    def __str__(self) -> str:
        if not self.article:
            return self.message
        return _("%(message)s (Article %(article)s)") % {"message": self.message, "article": self.article}


class NotAllowed(RuleError):
    status = 403


class Conflict(RuleError):
    """A repeat with other terms, or a step that the current state does not allow."""

    status = 409


@dataclass(frozen=True)
class Problem:
    """One fault in a file. `row` counts as a spreadsheet does; it is None for the file as a whole."""

    message: str
    row: int | None = None
    column: str = ""
    code: str = "bad_value"
    article: str = ""

    @classmethod
    def from_error(cls, error: RuleError, row: int | None) -> "Problem":
        return cls(error.message, row, error.field, error.code, error.article)

    @property
    def cause(self) -> str:
        return str(RuleError(self.code, self.message, article=self.article))

    def __str__(self) -> str:
        place = []
        if self.row is not None:
            place.append(_("row %(row)s") % {"row": self.row})
        if self.column:
            place.append(_("column %(column)s") % {"column": self.column})
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class RowsRefused(RuleError):
    """A file or batch that was refused whole, with all that is wrong in it."""

    MOST_PROBLEMS = 1000

    def __init__(self, problems: Sequence[Problem]) -> None:
        first = problems[0]
        super().__init__(first.code, first.message, article=first.article, field=first.column)
        self.problems = list(problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def require_reason(reason: str, message: StrOrPromise | None = None, *, article: str = "") -> None:
    if not reason.strip():
        raise RuleError("reason_required", message or _("Give a reason."), article=article, field="reason")
