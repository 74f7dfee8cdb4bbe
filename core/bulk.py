"""Set-wise writes for the large tables, where building a model instance per row costs too much."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar

from django.core.exceptions import EmptyResultSet
from django.db import connection, models

T = TypeVar("T")


def batches(items: Iterable[T], size: int) -> Iterator[list[T]]:
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch


def insert(model: type[models.Model], columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Values are as the database holds them: scaled integers, ISO dates, `stored(...)` moments."""
    if not rows:
        return
    target = f"{model._meta.db_table} ({', '.join(map(connection.ops.quote_name, columns))})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            cursor.cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})", rows)


def stored(moment: Any) -> Any:
    return connection.ops.adapt_datetimefield_value(moment)


def execute(sql: str, parameters: Sequence[Any] = ()) -> int:
    with connection.cursor() as cursor:
        cursor.execute(sql, parameters)
        return int(cursor.rowcount)


def insert_from(model: type[models.Model], source: models.QuerySet[Any], **columns: Any) -> int:
    """INSERT … SELECT. Each keyword names a column; its value is a field of `source` or an expression."""
    selected = {f"_{name}": models.F(value) if isinstance(value, str) else value for name, value in columns.items()}
    try:
        sql, parameters = source.annotate(**selected).values_list(*selected).query.sql_with_params()
    except EmptyResultSet:
        return 0
    names = ", ".join(map(connection.ops.quote_name, columns))
    return execute(f"INSERT INTO {model._meta.db_table} ({names}) {sql}", parameters)


def last_id(model: type[models.Model]) -> int:
    return model._default_manager.aggregate(last=models.Max("pk"))["last"] or 0


def add_up(model: type[models.Model], key: Sequence[str], totals: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Adds each row's `totals` to the row with its `key`, creating that row if there is none."""
    table, columns = model._meta.db_table, [*key, *totals]
    sums = ", ".join(f"{name} = {table}.{name} + excluded.{name}" for name in totals)
    sql = (
        f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({', '.join(['%s'] * len(columns))}) "
        f"ON CONFLICT ({', '.join(key)}) DO UPDATE SET {sums}"
    )
    if rows:
        with connection.cursor() as cursor:
            cursor.executemany(sql, rows)
