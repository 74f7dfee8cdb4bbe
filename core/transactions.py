"""One writer at a time.

Every service writes inside `writing()`. SQLite allows a single writer anyway; on PostgreSQL an advisory
lock gives the same order. So a check made after entering still holds at commit, consecutive numbers have
no gaps, and audit events commit in the order of their ids, which the seals and the event feed rely on.

A large load of trades would hold that lock for too long, so it runs under a second one, `taking_trades()`,
and takes the first only to finish. Whatever changes the facts that the intake checks (windows, statuses,
limits, closed accounts) passes `pause_intake=True` and so waits for the load.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.db import connection, transaction
from django.utils.translation import gettext as _

from core.errors import Conflict

_BOOKS_LOCK = 0x43524301
_INTAKE_LOCK = 0x43524302
_held: ContextVar[frozenset[int]] = ContextVar("held_locks", default=frozenset())


@contextmanager
def _holding(*locks: int, savepoint: bool = True) -> Iterator[None]:
    held = _held.get()
    with transaction.atomic(savepoint=savepoint):
        for lock in locks:
            if lock not in held and connection.vendor == "postgresql":
                _acquire(lock, wait=_BOOKS_LOCK not in held)
        token = _held.set(held | set(locks))
        try:
            yield
        finally:
            _held.reset(token)


def _acquire(lock: int, *, wait: bool) -> None:
    with connection.cursor() as cursor:
        if wait:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [lock])
            return
        # Waiting here would deadlock with a load that needs the lock we hold in order to finish.
        cursor.execute("SELECT pg_try_advisory_xact_lock(%s)", [lock])
        if not cursor.fetchone()[0]:
            raise Conflict("intake_busy", _("Trades are being loaded. Try again in a moment."))


@contextmanager
def writing(*, pause_intake: bool = False, savepoint: bool = True) -> Iterator[None]:
    """Without a savepoint it costs two statements less, and its failure undoes the enclosing block too."""
    with _holding(*([_INTAKE_LOCK] if pause_intake else []), _BOOKS_LOCK, savepoint=savepoint):
        yield


@contextmanager
def taking_trades() -> Iterator[None]:
    with _holding(_INTAKE_LOCK):
        yield


@contextmanager
def rehearsal() -> Iterator[None]:
    """Runs services for real and then undoes them, so that a preview cannot disagree with the rules."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
