import argparse
from contextlib import ExitStack

from benchmark import files, side_by_side
from benchmark.site import Site, scratch_site

REFERENCE_SIZE = 10_000
MOST_MOVES = 100_000
AIM_MS = 100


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


def measure_day(site: Site, size: int, reference: Site | None) -> tuple[float, float]:
    trades = files.write_trades(site.folder / "trades.csv", size)
    baseline = site.step("baseline", trades)["seconds"]
    load, memory = site.timed("load", "trades", trades)
    report(f"load {size:,} trades (s)", load, baseline, 4, f"{memory} MB")
    netting = site.step("netting")
    report("FX netting (s)", netting["ours"], netting["bare"], 2)
    if reference:
        measure_pages(site, reference, "day open")
    close, memory = site.timed("session", "close")
    report("close that day (s)", close, load, 1, f"{memory} MB")
    if reference:
        reference.manage("session", "close")
        measure_pages(site, reference, "day closed")
    return load, close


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
        times = []
        for size in sizes if "day" in parts or reference else ():
            with scratch_site(server, copy_of=empty) as site:
                times.append(measure_day(site, size, reference if size == sizes[-1] else None))
        if len(times) > 1:
            growth = sizes[-1] / sizes[0]
            for name, large, small in zip(("load", "close"), times[-1], times[0], strict=True):
                report(f"{name} of {growth:g} times the trades (s)", large, small, 1.2 * growth)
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
