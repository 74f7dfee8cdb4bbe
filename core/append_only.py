"""Tables whose rows can be added and never changed, enforced by the database."""

from typing import Any

from django.apps import apps
from django.db import connections, models


class AppendOnly(models.Model):
    class Meta:
        abstract = True


def guarded_tables() -> list[str]:
    return [model._meta.db_table for model in apps.get_models() if issubclass(model, AppendOnly)]


def install_triggers(using: str = "default", **_signal: Any) -> None:
    """Runs after every `migrate`, because SQLite drops a table's triggers when a migration rebuilds it."""
    connection = connections[using]
    existing = set(connection.introspection.table_names())
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
                "RAISE EXCEPTION USING MESSAGE = TG_TABLE_NAME || ' is append-only', "
                "ERRCODE = 'integrity_constraint_violation'; END $$"
            )
        for table in existing.intersection(guarded_tables()):
            if connection.vendor == "postgresql":
                cursor.execute(
                    f"CREATE OR REPLACE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
                    "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
                )
                continue
            for change in ("update", "delete"):
                cursor.execute(
                    f"CREATE TRIGGER IF NOT EXISTS {table}_no_{change} BEFORE {change} ON {table} "
                    f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
                )
