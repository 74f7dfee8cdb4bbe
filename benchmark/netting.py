import time
from collections.abc import Callable

from django.db import connection

from benchmark.files import DAY
from core.exporting import exports


def _best_of_three(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def _group_by() -> None:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT buyer_id, seller_id, SUM(quantity) FROM operations_trade WHERE settlement_date = %s "
            "GROUP BY buyer_id, seller_id",
            [DAY.isoformat()],
        )
        cursor.fetchall()


def run() -> dict[str, float]:
    export = exports()["fx-obligations"]
    return {"ours": _best_of_three(lambda: list(export.rows(date=DAY))), "bare": _best_of_three(_group_by)}
