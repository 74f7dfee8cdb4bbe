from django.db import connection, transaction

from core.features import collect


def find_faults() -> list[str]:
    """Runs every feature's `CHECKS` against one snapshot, so that work under way shows no false fault."""
    is_outermost = not connection.in_atomic_block
    with transaction.atomic():
        if is_outermost and connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        return [str(fault) for check in collect("checks", "CHECKS") for fault in check()]
