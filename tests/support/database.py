from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction

from core.append_only import guarded_tables


def drop_triggers():
    """What somebody with the keys to the database could do."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("DROP FUNCTION IF EXISTS refuse_change CASCADE")
            return
        for table in guarded_tables():
            for change in ("update", "delete"):
                cursor.execute(f"DROP TRIGGER IF EXISTS {table}_no_{change}")


class Snapshot:
    """Rows that a builder made, put back in a few inserts instead of by running the services again."""

    def __init__(self):
        self.rows = None

    def restore_or(self, build):
        if self.rows is None:
            empty = [model for model in apps.get_models(include_auto_created=True) if not model._base_manager.exists()]
            build()
            self.rows = {model: rows for model in empty if (rows := list(model._base_manager.all()))}
            return
        with transaction.atomic(), connection.cursor() as cursor:
            for model, rows in self.rows.items():
                model._base_manager.bulk_create(rows)
            for sql in connection.ops.sequence_reset_sql(no_style(), list(self.rows)):
                cursor.execute(sql)
