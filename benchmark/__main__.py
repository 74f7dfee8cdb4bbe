import argparse
import statistics
from contextlib import ExitStack
from typing import NamedTuple

from benchmark import files, side_by_side
from benchmark.site import Site, scratch_site

REFERENCE_SIZE = 10_000
MOST_MOVES = 100_000
AIM_MS = 100
SHORT_DAY, SHORT_DAY_RUNS = 100_000, 5


def report(work: str, ours: float, against: float, target: float, note: str = "") -> None:
    ratio = ours / against
    verdict = "ok" if ratio <= target else "MISS"
    print(f"| {work} | {ours:.4g} | {against:.4g} | {ratio:.2f} | {target:g} | {verdict} | {note} |", flush=True)


def measure_pages(site: Site, reference: Site, when: str) -> None:
    times = side_by_side.page_times(site, reference)
    by_ratio = sorted(times, key=lambda page: times[page][0] / times[page][1], reverse=True)
    missed = [page for page in by_ratio if times[page][0] > side_by_side.TARGET * times[page][1]]
    for page in missed or by_ratio[:1]:
        report(f"p95 of {page}, {when} (ms)", *times[page], side_by_side.TARGET)
    slow = sorted(((ours, page) for page, (ours, _against) in times.items() if ours > AIM_MS), reverse=True)
    note = f"over {AIM_MS} ms: {', '.join(f'{page} {ours:.0f}' for ours, page in slow) or 'none'}"
    print(f"| {len(times) - len(missed)} of {len(times)} pages within target, {when} | | | | | | {note} |", flush=True)


class DayTimes(NamedTuple):
    baseline: float
    load: float
    load_mb: float
    netting: float
    group_by: float
    close: float
    close_mb: float


def live_a_day(site: Site, size: int, reference: Site | None) -> DayTimes:
    trades = files.write_trades(site.folder / "trades.csv", size)
    baseline = site.step("baseline", trades)["seconds"]
    load = site.timed("load", "trades", trades)
    netting = site.step("netting")
    if reference:
        measure_pages(site, reference, "day open")
    close = site.timed("session", "close")
    if reference:
        reference.manage("session", "close")
        measure_pages(site, reference, "day closed")
    return DayTimes(baseline, *load, netting["ours"], netting["bare"], *close)


def measure_day(server: str | None, empty: Site, size: int, reference: Site | None) -> DayTimes:
    """A day of a few seconds is at the mercy of the machine, so it gives the median of several."""
    days = []
    for _ in range(SHORT_DAY_RUNS if size <= SHORT_DAY and not reference else 1):
        with scratch_site(server, copy_of=empty) as site:
            days.append(live_a_day(site, size, reference))
    day = DayTimes(*map(statistics.median, zip(*days, strict=True)))
    report(f"load {size:,} trades (s)", day.load, day.baseline, 4, f"{day.load_mb} MB")
    report("FX netting (s)", day.netting, day.group_by, 2)
    report("close that day (s)", day.close, day.load, 1, f"{day.close_mb} MB")
    return day


def measure_reports(site: Site) -> None:
    reports = site.step("reports")
    note = "{pdfs} PDFs, {moves:,} moves, {mb} MB; one member's {most:,} take {largest_workbook:.0f} s as XLSX"
    report("monthly reports (s)", reports["ours"], reports["weasyprint"], 1.5, note.format(**reports))


def measure(server: str | None, sizes: list[int], parts: list[str]) -> None:
    print(f"\n## {'PostgreSQL' if server else 'SQLite'}\n")
    print("| work | ours | against | ratio | target | | |\n|---|---|---|---|---|---|---|")
    with ExitStack() as stack:
        empty = stack.enter_context(scratch_site(server))
        empty.manage("migrate")
        empty.step("build")

        def small_site() -> Site:
            site = stack.enter_context(scratch_site(server, copy_of=empty))
            site.manage("load", "trades", files.write_trades(site.folder / "trades.csv", REFERENCE_SIZE))
            return site

        reference = small_site() if "pages" in parts else None
        days = [
            measure_day(server, empty, size, reference if size == sizes[-1] else None)
            for size in (sizes if "day" in parts or reference else ())
        ]
        if len(days) > 1:
            growth = sizes[-1] / sizes[0]
            report(f"load of {growth:g} times the trades (s)", days[-1].load, days[0].load, 1.2 * growth)
            report(f"close of {growth:g} times the trades (s)", days[-1].close, days[0].close, 1.2 * growth)
        if "reports" in parts:
            site = small_site()
            of_one_member = files.write_trades(site.folder / "more.csv", MOST_MOVES, REFERENCE_SIZE, one_buyer=True)
            site.manage("load", "trades", of_one_member)
            site.manage("session", "close")
            measure_reports(site)
        if server and "users" in parts:
            site = small_site()
            crowd = site.step("users", files.write_trades(site.folder / "more.csv", sizes[-1], first=REFERENCE_SIZE))
            print(f"\n50 users during a load: {crowd}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description="Measures the speed targets.")
    parser.add_argument("--postgres", metavar="URL", help="a server on which it may create and drop databases")
    parser.add_argument("--no-sqlite", action="store_true")
    parser.add_argument("--sizes", type=int, nargs="+", default=[100_000, 1_000_000])
    everything = ["day", "pages", "reports", "users"]
    parser.add_argument("--only", nargs="+", choices=everything, default=everything)
    options = parser.parse_args()
    for server in [*([] if options.no_sqlite else [None]), *filter(None, [options.postgres])]:
        measure(server, sorted(options.sizes), options.only)


main()
