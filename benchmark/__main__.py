import argparse
from contextlib import ExitStack

from benchmark import files
from benchmark.site import Site, scratch_site

REFERENCE_SIZE = 10_000


def report(work: str, ours: float, against: float, target: float, note: str = "") -> None:
    ratio = ours / against
    verdict = "ok" if ratio <= target else "MISS"
    print(f"| {work} | {ours:.4g} | {against:.4g} | {ratio:.2f} | {target:g} | {verdict} | {note} |", flush=True)


def measure_day(site: Site, size: int, reference_pages: dict[str, float] | None) -> tuple[float, float]:
    trades = files.write_trades(site.folder / "trades.csv", size)
    baseline = site.step("baseline", trades)["seconds"]
    load, memory = site.timed("load", "trades", trades)
    report(f"load {size:,} trades (s)", load, baseline, 4, f"{memory} MB")
    netting = site.step("netting")
    report("FX netting (s)", netting["ours"], netting["bare"], 2)
    if reference_pages:
        pages = site.step("pages")
        ratios = sorted(pages, key=lambda page: pages[page] / reference_pages[page], reverse=True)
        missed = [page for page in ratios if pages[page] > 1.5 * reference_pages[page]]
        for page in missed or ratios[:1]:
            report(f"p95 of {page} (ms)", pages[page], reference_pages[page], 1.5)
        slowest = max(pages, key=lambda page: pages[page])
        within = len(pages) - len(missed)
        print(
            f"| {within} of {len(pages)} pages within target | | | | | | slowest: {slowest}, {pages[slowest]:.0f} ms |"
        )
    close, memory = site.timed("session", "close")
    report("close that day (s)", close, load, 1, f"{memory} MB")
    return load, close


def measure_reports(site: Site) -> None:
    reports = site.step("reports")
    note = (
        f"{reports['pdfs']} PDFs, {reports['moves']:,} moves, at most {reports['most']:,} a member, {reports['mb']} MB"
    )
    report("monthly reports (s)", reports["ours"], reports["weasyprint"], 1.5, note)


def measure(server: str | None, sizes: list[int], parts: list[str]) -> None:
    print(f"\n## {'PostgreSQL' if server else 'SQLite'}\n")
    print("| work | ours | against | ratio | target | | |\n|---|---|---|---|---|---|---|")
    with ExitStack() as stack:
        empty = stack.enter_context(scratch_site(server))
        empty.manage("migrate")
        empty.step("build")

        def loaded(size: int, one_buyer: float = 0) -> Site:
            site = stack.enter_context(scratch_site(server, copy_of=empty))
            site.manage("load", "trades", files.write_trades(site.folder / "trades.csv", size, one_buyer=one_buyer))
            return site

        reference = loaded(REFERENCE_SIZE).step("pages") if "pages" in parts else None
        times = []
        for size in sizes if "day" in parts else ():
            with scratch_site(server, copy_of=empty) as site:
                times.append(measure_day(site, size, reference if size == sizes[-1] else None))
        if len(times) > 1:
            growth = sizes[-1] / sizes[0]
            for name, large, small in zip(("load", "close"), times[-1], times[0], strict=True):
                report(f"{name} of {growth:g} times the trades (s)", large, small, 1.2 * growth)
        for size, one_buyer in ((REFERENCE_SIZE, 0), (100_000, 1)) if "reports" in parts else ():
            site = loaded(size, one_buyer)
            site.manage("session", "close")
            measure_reports(site)
        if server and "users" in parts:
            site = loaded(REFERENCE_SIZE)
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
