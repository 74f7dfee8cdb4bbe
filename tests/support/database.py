from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction

from core import bulk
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
        self.inserts = None

    def restore_or(self, build):
        if self.inserts is None:
            empty = [model for model in apps.get_models(include_auto_created=True) if not model._base_manager.exists()]
            build()
            self.inserts = [insert for model in empty if (insert := _insert_of(model))]
            return
        with transaction.atomic():
            for model, columns, rows in self.inserts:
                bulk.insert(model, columns, rows)
            for sql in connection.ops.sequence_reset_sql(no_style(), [model for model, *_rest in self.inserts]):
                bulk.execute(sql)


def _insert_of(model):
    fields = model._meta.concrete_fields
    rows = [
        [field.get_db_prep_save(getattr(row, field.attname), connection) for field in fields]
        for row in model._base_manager.all()
    ]
    return (model, [field.column for field in fields], rows) if rows else None
