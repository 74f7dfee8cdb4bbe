"""Kinds of file that can be loaded. The command, the uploads and the API all run these."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.actors import Actor
from core.duties import Duty
from core.errors import Problem, RowsRefused, RuleError
from core.features import collect
from core.tables.columns import Column, Record, Row
from core.transactions import rehearsal, writing

OUTCOMES: dict[str, StrOrPromise] = {
    "applied": _("Applied"),
    "accepted": _("Accepted"),
    "rejected": _("Rejected"),
    "repeated": _("Already loaded"),
    "pending": _("Waiting for approval or consent"),
}


@dataclass
class LoadResult:
    """How many rows met each of the `OUTCOMES`."""

    counts: Counter[str] = field(default_factory=Counter)

    def lines(self) -> list[tuple[StrOrPromise, int]]:
        return [(label, self.counts[outcome]) for outcome, label in OUTCOMES.items() if self.counts[outcome]]


@dataclass(frozen=True)
class Load:
    """Listed as `LOADS` in a feature's `loads.py`. `run` is all or nothing, and checks who is acting."""

    kind: str
    label: StrOrPromise
    columns: Sequence[Column]
    run: Callable[[Actor, Iterable[Row]], LoadResult]
    # Who is offered the upload: staff with this duty, and members' users with this role.
    duty: str = Duty.OPERATIONS
    role: str = ""


def loads() -> dict[str, Load]:
    return {load.kind: load for load in collect("loads", "LOADS")}


def run_load(actor: Actor, load: Load, rows: Iterable[Row], *, dry_run: bool = False) -> LoadResult:
    with rehearsal() if dry_run else nullcontext():
        return load.run(actor, rows)


def apply_rows(rows: Iterable[Row], apply: Callable[[Record], Any], *, pause_intake: bool = False) -> LoadResult:
    """Applies each row in order and, if any is refused, refuses them all with every cause.

    `apply` calls a service. It may return one of the `OUTCOMES`; anything else counts as applied.
    """
    result, problems = LoadResult(), []
    with writing(pause_intake=pause_intake):
        try:
            for number, record in rows:
                try:
                    outcome = apply(record)
                except RuleError as error:
                    problems.append(Problem.from_error(error, number))
                    if len(problems) >= RowsRefused.MOST_PROBLEMS:
                        break
                else:
                    result.counts[_outcome(outcome)] += 1
        except RowsRefused as unreadable:
            problems += unreadable.problems
        if problems:
            raise RowsRefused(sorted(problems, key=lambda problem: problem.row or 0))
    return result


def _outcome(result: Any) -> str:
    return result if isinstance(result, str) else getattr(result, "load_outcome", "applied")


def row_by_row(service: Callable[[Actor, Record], Any]) -> Callable[[Actor, Iterable[Row]], LoadResult]:
    """The `run` of a load of reference data, from the service that saves one record."""
    return lambda actor, rows: apply_rows(rows, lambda record: service(actor, record), pause_intake=True)
