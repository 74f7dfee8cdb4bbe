from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from django_stubs_ext import StrOrPromise

from core.actors import Actor
from core.features import collect
from core.web.shown import Panel

Payload = dict[str, Any]


@dataclass(frozen=True)
class Guarded:
    """An action that can need four eyes. Listed as `GUARDED` in a feature's `approvals.py`.

    A member turns it on for the actions with a `role`. Those with a `duty` are staff's, and always on.
    The approver needs that same role or duty.
    """

    name: str
    label: StrOrPromise
    # Calls the service again with the held payload, so that every rule is checked anew.
    run: Callable[[Actor, Payload], object]
    # One line that tells the approver exactly what would happen.
    describe: Callable[[Payload], StrOrPromise]
    # A table with the detail, where one line cannot hold it.
    detail: Callable[[Payload], Panel] | None = field(default=None, kw_only=True)
    # For an action that spans segments: those in which the approver needs the role.
    segments: Callable[[Payload], Iterable[str]] | None = field(default=None, kw_only=True)
    role: str = ""
    duty: str = ""
    # A request lapses when this window closes.
    window: str = ""
    pauses_intake: bool = False


def guarded_actions() -> dict[str, Guarded]:
    return {guarded.name: guarded for guarded in collect("approvals", "GUARDED")}
