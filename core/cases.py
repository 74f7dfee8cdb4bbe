"""Cases: records that move through a small table of allowed transitions."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, ClassVar

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core import clock
from core.actors import Actor
from core.audit import log
from core.errors import Conflict
from core.transactions import writing


@dataclass(frozen=True)
class Transition:
    sources: Collection[str]
    # None for a step that is recorded and leaves the state as it is.
    target: str | None
    # What the history says once it has happened.
    done: StrOrPromise


class Case(models.Model):
    """A subclass declares a `state` field with its choices, and its `transitions` by name."""

    transitions: ClassVar[dict[str, Transition]]
    # The letters that start the case's number.
    prefix: ClassVar[str]
    state: Any

    created_at = models.DateTimeField(_("created"), default=clock.now)
    deadline = models.DateField(_("deadline"), null=True, blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.number

    @property
    def number(self) -> str:
        return f"{self.prefix}-{self.pk:06d}"

    @classmethod
    def pk_of(cls, text: str) -> int | None:
        """The id in a case number that somebody typed."""
        match = re.fullmatch(rf"{cls.prefix}-?([0-9]{{1,12}})", text.strip().upper())
        return int(match[1]) if match else None

    def audience(self) -> list[str]:
        """Codes of the members that see the case's history."""
        return []

    @property
    def is_running(self) -> bool:
        """Whether its deadline still matters. By default, while some step can change its state."""
        return any(step.target and self.state in step.sources for step in self.transitions.values())

    def allows(self, step: str) -> bool:
        return self.state in self.transitions[step].sources


def require_step(case: Case, step: str) -> None:
    """Reads the case again, inside the caller's `writing()`, and refuses a step that it has outgrown."""
    case.refresh_from_db()
    if not case.allows(step):
        raise _outgrown(case)


def record_opening(actor: Actor, case: Case, summary: StrOrPromise, *, note: str = "") -> None:
    _record(actor, case, "opened", summary, note)


def advance(actor: Actor, case: Case, step: str, *, note: str = "", **changes: Any) -> None:
    """Takes the step, saves `changes` with it and writes the history."""
    transition = case.transitions[step]
    with writing():
        cases: Any = type(case)._default_manager
        current = cases.filter(pk=case.pk, state__in=transition.sources)
        updated = current.update(state=transition.target or models.F("state"), **changes)
        case.refresh_from_db()
        if not updated:
            raise _outgrown(case)
        _record(actor, case, step, transition.done, note)


def _record(actor: Actor, case: Case, step: str, summary: StrOrPromise, note: str) -> None:
    log.record(
        actor,
        f"{case._meta.model_name}.{step}",
        summary,
        case,
        members=case.audience(),
        segment=getattr(case, "segment_id", None) or "",
        note=note,
        detail={"state": case.state},
    )


def _outgrown(case: Any) -> Conflict:
    message = _("%(case)s is now “%(state)s”, so this step is no longer possible.")
    return Conflict("wrong_state", message % {"case": case, "state": case.get_state_display()})
