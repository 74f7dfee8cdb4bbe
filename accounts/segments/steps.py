"""What features do as the day moves. Each lists its `STEPS` in `routine.py`."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from accounts.segments.models import Session
from core.actors import Actor
from core.features import collect


class Moment(Enum):
    DAY_OPENED = auto()
    WINDOW_OPENED = auto()
    # Runs once more at the close for a window that had already closed, so it must be harmless to repeat.
    WINDOW_CLOSED = auto()
    # First thing in a close, so that a refusal comes before the heavy work.
    BEFORE_CLOSE = auto()
    # After the windows have closed and before the seal. Expiry is order 20, closing positions 40.
    CLOSING = auto()
    SEALED = auto()


@dataclass(frozen=True)
class Step:
    """Runs inside the transaction that moves the day. Raising a `RuleError` undoes all of it."""

    moment: Moment
    run: Callable[[Actor, Session], object]
    window: str = ""
    order: int = 50


def run_steps(actor: Actor, session: Session, moment: Moment, window: str = "") -> None:
    for step in sorted(collect("routine", "STEPS"), key=lambda step: step.order):
        if step.moment is moment and step.window == window:
            step.run(actor, session)
