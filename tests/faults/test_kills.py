"""kill -9 in the middle of each kind of work. Nothing acknowledged is lost, and nothing is booked twice."""

import json
import signal
import sqlite3
import threading
import time
import urllib.request
from contextlib import closing

import pytest
from django.db import connection

from accounts.segments.models import Session
from accounts.tokens.secrets import mint
from core.actors import OPERATOR
from core.verification import find_faults
from operations.journal.models import Move, Seal
from operations.trades.intake import take_trades
from operations.trades.models import Trade
from tests.support.chamber import run
from tests.support.processes import free_port, wait_until

pytestmark = pytest.mark.slow
TRADES = 20_000


@pytest.fixture
def trades(tmp_path):
    rows = (f"BOLSA,2025-06-27,{n},TRM,1,4000.25,M001,M002\n" for n in range(1, TRADES + 1))
    path = tmp_path / "trades.csv"
    path.write_text("venue,trade_date,trade_id,instrument,quantity,price,buyer,seller\n" + "".join(rows))
    return path


def is_writing(table):
    """Whether another process has an open transaction that writes: on PostgreSQL, to that table."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT 1 FROM pg_locks WHERE relation = %s::regclass AND mode = 'RowExclusiveLock' "
                "AND database = (SELECT oid FROM pg_database WHERE datname = current_database())",
                [table],
            )
            return bool(cursor.fetchall())
    with closing(sqlite3.connect(connection.settings_dict["NAME"], timeout=0)) as probe:
        try:
            probe.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError:
            return True
        return False


def kill_while_writing(stack, process, table):
    wait_until(lambda: is_writing(table) or process.poll() is not None)
    time.sleep(0.05)
    stack.kill(process)
    assert process.returncode == -signal.SIGKILL, "it finished before it could be killed"


def test_a_killed_load_leaves_nothing_and_can_be_run_again(stack, chamber, trades):
    kill_while_writing(stack, stack.command("load", "trades", trades), "operations_part")
    assert (Trade.objects.count(), find_faults()) == (0, [])
    run("load", "trades", trades)
    assert (chamber.positions("M001"), find_faults()) == ({"D0001": (TRADES, 0, TRADES)}, [])


def test_a_killed_close_leaves_the_day_open_and_can_be_run_again(stack, chamber, trades):
    run("load", "trades", trades)
    chamber.set_price("TRM", "4000")
    kill_while_writing(stack, stack.command("session", "close"), "operations_move")
    assert (Session.objects.filter(closed_at=None).count(), Move.objects.count(), Seal.objects.count()) == (4, 0, 0)
    run("session", "close")
    assert (chamber.positions("M001"), find_faults()) == ({"R0001": (TRADES, 0, TRADES)}, [])


class Allocator:
    """A member's program that allocates one contract at a time, and repeats what got no answer."""

    def __init__(self, chamber, port):
        membership = chamber.person("M001").user.memberships.get()
        self.secret, self.port = mint("test", ["moves"], 1, membership)[1], port
        trade = chamber.trade(100)
        self.orders, self.acknowledged = [chamber.order(trade, "T0101", 1) for _ in range(30)], []

    def send_all(self):
        for order in self.orders:
            body = json.dumps({"moves": [order]}, default=str).encode()
            headers = {"Authorization": f"Bearer {self.secret}", "Content-Type": "application/json"}
            try:
                urllib.request.urlopen(
                    urllib.request.Request(f"http://127.0.0.1:{self.port}/api/v1/allocations/", body, headers)
                )
            except OSError:
                continue
            self.acknowledged.append(order["reference"])

    def interrupted_by(self, fault):
        sending = threading.Thread(target=self.send_all)
        sending.start()
        wait_until(lambda: len(self.acknowledged) >= 3)
        fault()
        sending.join()
        assert set(self.acknowledged) <= set(Move.objects.values_list("reference", flat=True))


def test_a_killed_web_process_loses_nothing_acknowledged(stack, chamber):
    member = Allocator(chamber, free_port())
    web = stack.web(member.port)
    member.interrupted_by(lambda: stack.kill(web))
    assert Move.objects.count() < 30
    stack.web(member.port)
    member.send_all()
    assert (chamber.positions("M001")["T0101"], find_faults()) == ((30, 0, 30), [])


def drop_other_connections():
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity "
            "WHERE datname = current_database() AND pid <> pg_backend_pid()"
        )
        assert cursor.fetchone()[0]


@pytest.mark.postgres
def test_dropped_connections_are_survived_by_the_web_process(stack, chamber):
    member = Allocator(chamber, free_port())
    stack.web(member.port)
    member.interrupted_by(drop_other_connections)
    member.send_all()
    assert (chamber.positions("M001")["T0101"], find_faults()) == ((30, 0, 30), [])


@pytest.mark.postgres
def test_a_load_that_loses_its_connection_stores_nothing(stack, chamber, trades):
    load = stack.command("load", "trades", trades)
    wait_until(lambda: is_writing("operations_part"))
    drop_other_connections()
    assert (load.wait(120) != 0, Trade.objects.count(), find_faults()) == (True, 0, [])


@pytest.mark.postgres
def test_members_keep_allocating_during_a_load(transactional_db, chamber):
    trade, reading, may_finish = chamber.trade(10), threading.Event(), threading.Event()

    def rows():
        yield 1, chamber.ticket(5)
        reading.set()
        may_finish.wait(60)

    loading = threading.Thread(target=lambda: (take_trades(OPERATOR, rows()), connection.close()))
    loading.start()
    reading.wait(60)
    chamber.move(trade, "T0101")
    assert loading.is_alive()
    may_finish.set()
    loading.join()
    assert (chamber.positions("M001"), find_faults()) == ({"D0001": (5, 0, 5), "T0101": (10, 0, 10)}, [])
