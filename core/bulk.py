"""Set-wise reads and writes for the large tables, where building a model instance per row costs too much."""

import json
import operator
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, TypeVar

from django.core.exceptions import EmptyResultSet
from django.db import connection, models
from django.db.models.functions import Cast

T = TypeVar("T")
MANY_ROWS = 2000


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
            _in_few_statements(f"INSERT INTO {target} {{}}", rows)


def _in_few_statements(statement: str, rows: Sequence[Sequence[Any]]) -> None:
    """For SQLite, where starting a statement costs as much as inserting a row. `{}` stands for the VALUES."""
    width = len(rows[0])
    most = min(200, connection.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER) // width)
    for batch in batches(rows, most):
        values = ", ".join([f"({', '.join('?' * width)})"] * len(batch))
        connection.connection.execute(statement.format(f"VALUES {values}"), list(chain.from_iterable(batch)))


def stored(moment: Any) -> Any:
    return connection.ops.adapt_datetimefield_value(moment)


def execute(sql: str, parameters: Sequence[Any] = ()) -> int:
    with connection.cursor() as cursor:
        cursor.execute(sql, parameters)
        return int(cursor.rowcount)


def chunks(values: models.QuerySet[Any, Any]) -> Iterator[list[Any]]:
    """The rows of a `values_list` as the driver gives them. Django's conversions cost more than the query does."""
    try:
        query = values.query.sql_with_params()
    except EmptyResultSet:
        return
    with connection.chunked_cursor() as cursor:
        cursor.execute(*query)
        while chunk := cursor.fetchmany(20_000):
            yield chunk


def rows_of(values: models.QuerySet[Any, Any]) -> Iterator[Any]:
    return chain.from_iterable(chunks(values))


def total(units: Any) -> models.Func:
    """A sum that the driver gives as an `int`. PostgreSQL would widen it to a `Decimal`."""
    return Cast(models.Sum(units), models.BigIntegerField())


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


def add_up(
    model: type[models.Model], key: Sequence[str], totals: Sequence[str], changes: Iterable[Sequence[Any]]
) -> None:
    """Adds each change's `totals` to the row with its `key`, creating that row if there is none."""
    # Sorted, because an index takes keys in order much faster, and merged, because PostgreSQL takes each only once.
    rows: list[tuple[Any, ...]] = []
    width = len(key)
    for change in sorted(map(tuple, changes)):
        if rows and rows[-1][:width] == change[:width]:
            rows[-1] = (*change[:width], *map(operator.add, rows[-1][width:], change[width:]))
        else:
            rows.append(change)
    _upsert(model, key, {name: f"{model._meta.db_table}.{name} + excluded.{name}" for name in totals}, rows)


def put(model: type[models.Model], key: Sequence[str], values: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Sets each row's `values` on the row with its `key`, creating that row if there is none."""
    _upsert(model, key, {name: f"excluded.{name}" for name in values}, rows)


def _upsert(
    model: type[models.Model], key: Sequence[str], updates: dict[str, str], rows: Sequence[Sequence[Any]]
) -> None:
    """Values are integers or codes: none may be null or hold a comma."""
    if not rows:
        return
    table, columns = model._meta.db_table, [*key, *updates]
    sets = ", ".join(f"{name} = {value}" for name, value in updates.items())
    statement = f"INSERT INTO {table} ({', '.join(columns)}) {{}} ON CONFLICT ({', '.join(key)}) DO UPDATE SET {sets}"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor != "postgresql":
            _in_few_statements(statement, rows)
            return
        types = {field.column: field.db_type(connection) for field in model._meta.fields}
        arrays = ", ".join(f"string_to_array(%s, ',')::{types[name]}[]" for name in columns)
        for batch in batches(rows, 50_000):
            values = [",".join(map(str, column)) for column in zip(*batch, strict=True)]
            cursor.execute(statement.format(f"SELECT * FROM unnest({arrays})"), values)


def look_up(select: str, column: str, keys: Iterable[str], parameters: Sequence[Any] = ()) -> list[Any]:
    """The rows of `select`, which ends in a WHERE clause, whose `column` is one of `keys`: one index probe each.

    Given a plain list, PostgreSQL scans a table that has grown since it was last analysed, as it does during a load.
    """
    listed = json.dumps(list(keys))
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            probe = f"LATERAL ({select} AND {column} = wanted OFFSET 0) found"
            cursor.execute(f"SELECT found.* FROM json_array_elements_text(%s) wanted, {probe}", [listed, *parameters])
        else:
            cursor.execute(f"{select} AND {column} IN (SELECT value FROM json_each(%s))", [*parameters, listed])
        return list(cursor.fetchall())


def after_many(rows: int, *changed: type[models.Model]) -> None:
    """Tells PostgreSQL's planner of a large write at once. Autovacuum cannot see it until after the commit."""
    if rows >= MANY_ROWS and connection.vendor == "postgresql":
        execute(f"ANALYZE {', '.join(model._meta.db_table for model in changed)}")
