"""The bare driver: read the CSV, and insert one trade row and two entry rows per trade into indexed tables."""

import csv
import os
import sqlite3
import time
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

import psycopg

TABLES = [
    "CREATE TABLE bare_trade (id bigint PRIMARY KEY, venue text, trade_date text, trade_id text, instrument text,"
    " quantity bigint, price bigint, settlement_date text, buyer text, seller text)",
    "CREATE UNIQUE INDEX bare_key ON bare_trade (venue, trade_date, trade_id)",
    "CREATE TABLE bare_entry (id bigint PRIMARY KEY, trade bigint, member text, account text, instrument text,"
    " side text, quantity bigint, price bigint)",
    "CREATE INDEX bare_by_trade ON bare_entry (trade)",
    "CREATE INDEX bare_by_account ON bare_entry (member, account, instrument)",
]


def _insert(cursor: Any, table: str, rows: list[tuple[Any, ...]]) -> None:
    if isinstance(cursor, sqlite3.Cursor):
        cursor.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows[0]))})", rows)
        return
    with cursor.copy(f"COPY {table} FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)


def run(path: str) -> dict[str, float]:
    url, scratch = os.environ.get("DATABASE_URL"), Path(path).with_name("bare.sqlite3")
    database: Any = psycopg.connect(url) if url else sqlite3.connect(scratch)
    with closing(database), open(path, newline="") as file:
        cursor = database.cursor()
        for setting in () if url else ("journal_mode=WAL", "synchronous=FULL", "cache_size=-131072"):
            cursor.execute(f"PRAGMA {setting}")
        for statement in TABLES:
            cursor.execute(statement if url else statement.replace("bigint", "integer"))
        database.commit()
        started, rows = time.perf_counter(), enumerate(islice(csv.reader(file), 1, None))
        while chunk := list(islice(rows, 5000)):
            trades, entries = [], []
            for pk, (venue, day, key, code, quantity, price, settles, buyer, bought_in, seller, sold_in) in chunk:
                figures = (int(quantity), int(price.replace(".", "")))
                trades.append((pk, venue, day, key, code, *figures, settles, buyer, seller))
                entries.append((2 * pk, pk, buyer, bought_in, code, "buy", *figures))
                entries.append((2 * pk + 1, pk, seller, sold_in, code, "sell", *figures))
            _insert(cursor, "bare_trade", trades)
            _insert(cursor, "bare_entry", entries)
        database.commit()
        seconds = time.perf_counter() - started
        cursor.execute("DROP TABLE bare_trade")
        cursor.execute("DROP TABLE bare_entry")
        database.commit()
    scratch.unlink(missing_ok=True)
    return {"seconds": seconds}
