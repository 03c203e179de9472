"""Times feedermarket beside Clarabel and ECOS in one run, and prints Markdown tables.

Times are medians of `run.solve_seconds`, which leaves out reading and writing files.
"""

import argparse
import json
import os
import re
import statistics
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from generate import Size, write_market, write_market_on_circuit, write_markets
from peers import BIN, time_peers
from tenfold import write_copies

EXAMPLES = [Path(__file__).resolve().parents[1] / f"examples/{name}/case.toml" for name in ("base", "mixed", "storage")]
FIXED_BIDS = ("--bids", "lowest", "--no-conditions")
SHORT_DAY_FACTOR = 5  # times as many repeats
STORE_SIZES = [Size(1200, 400, periods, stores) for periods, stores in [(96, 20), (96, 200), (288, 200), (96, 600)]]


@dataclass
class Run:
    seconds: float
    megabytes: float
    objective: dict[str, float]
    inexact_periods: int
    clearings: int


def clear_once(case: Path, flags: tuple[str, ...]) -> Run:
    with tempfile.TemporaryDirectory() as out:
        command = [str(BIN / "feedermarket"), "clear", str(case), *flags, "--no-report", "--out", out]
        # A fresh parent, since a child's peak memory starts from its parent's.
        launcher = "import resource as r, subprocess as s, sys; s.run(sys.argv[1:], check=True, stdout=s.DEVNULL)"
        launcher += "; print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)"
        kilobytes = int(subprocess.check_output(["python", "-S", "-c", launcher, *command]))
        result: dict[str, Any] = json.loads((Path(out) / "result.json").read_text())
    run = result["run"]
    inexact = result["relaxation_exact"].count(False)
    return Run(run["solve_seconds"], kilobytes / 1024, result["objective"], inexact, run["clearings"])


def with_median_time(runs: Sequence[Run]) -> Run:
    return replace(runs[0], seconds=statistics.median(run.seconds for run in runs))


def clear(case: Path, threads: int, repeats: int, *flags: str) -> Run:
    return with_median_time([clear_once(case, (*flags, "--threads", str(threads))) for _ in range(repeats)])


def on_one_and_two_threads(case: Path, repeats: int) -> tuple[Run, Run]:
    """They take turns, so that a busy machine slows both alike."""
    runs = [clear(case, threads, 1, *FIXED_BIDS) for _ in range(repeats) for threads in (1, 2)]
    return with_median_time(runs[::2]), with_median_time(runs[1::2])


def name_of(case: Path) -> str:
    return case.parent.name if case.stem == "case" else f"{case.parent.name}/{case.stem}"


def print_table(header: list[str], rows: list[list[str]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(row) + " |")
    print(flush=True)


def beside_peers(cases: list[Path], repeats: int) -> None:
    fixed, searched = [], []
    for case in cases:
        peers = time_peers(case)
        is_short = peers.faster_seconds < 1  # a longer day averages out its own noise
        if is_short:
            peers = sorted([peers, time_peers(case), time_peers(case)], key=lambda day: day.faster_seconds)[1]
        one, two = on_one_and_two_threads(case, SHORT_DAY_FACTOR * repeats if is_short else repeats)
        own_cost = one.objective["generation"] + one.objective["flexibility"]
        if one.inexact_periods == 0 and abs(peers.cost / own_cost - 1) > 1e-5:
            raise SystemExit(f"{case}: the peers' cost is {peers.cost}, ours {own_cost}")
        milliseconds = [f"{1e3 * s:,.1f}" for s in (peers.clarabel_seconds, peers.ecos_seconds)]
        milliseconds.append(f"{1e3 * one.seconds:,.2f}")
        ratios = [f"{peers.faster_seconds / one.seconds:.0f}", f"{one.seconds / two.seconds:.2f}"]
        fixed.append([name_of(case), str(one.inexact_periods), *milliseconds, *ratios, f"{two.megabytes:.0f}"])
        search = clear(case, 2, min(repeats, 3))
        figures = [f"{search.objective[key]:,.4f}" for key in ("total", "bound")] + [f"{search.objective['gap']:.4%}"]
        cost = [f"{search.clearings:,}", f"{search.seconds:.3f}", f"{search.seconds / peers.faster_seconds:.2f}"]
        searched.append([name_of(case), *figures, *cost])
    times = ["Clarabel, ms", "ECOS, ms", "feedermarket, ms"]
    print_table(["Case", "Inexact periods", *times, "Times faster", "Gain on two threads", "MB"], fixed)
    print_table(["Case", "Total", "Bound", "Gap", "Clearings", "Seconds", "In peer days"], searched)


def ten_copies(case: Path, repeats: int) -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, path in (name_of(case), case), ("ten copies", write_copies(case, 10, Path(folder))):
            fixed, search = clear(path, 1, repeats, *FIXED_BIDS), clear(path, 2, 1)
            searched = [f"{search.seconds:.1f}", f"{search.objective['gap']:.4%}"]
            rows.append([name, f"{1e3 * fixed.seconds:.1f}", f"{fixed.megabytes:.0f}", *searched])
    print_table(["Feeder", "Fixed bids, ms", "MB", "Search, s", "Gap"], rows)


def many_stores() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for size in STORE_SIZES:
            run = clear(write_market(Path(folder), size), 1, 1, *FIXED_BIDS)
            counts = [f"{count:,}" for count in (size.buses, size.stores, size.periods)]
            rows.append([*counts, f"{run.seconds:.2f}", f"{run.megabytes:,.0f}"])
    print_table(["Buses", "Stores", "Periods", "Seconds", "MB"], rows)


def on_circuits(scripts: list[Path], retailers: int, repeats: int) -> None:
    rows = []
    for script in scripts:
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run([BIN / "feedermarket", "flow", script, "--out", folder], check=True, capture_output=True)
            flow = json.loads(Path(folder, "flow.json").read_text())
            case = write_market_on_circuit(Path(folder), script, flow, retailers)
            kernel = subprocess.check_output([BIN / "kernel_speed", case, str(repeats)], text=True)
            fixed, search = clear(case, 1, repeats, *FIXED_BIDS), clear(case, 2, 1)
        figures = re.findall(r"([\d.]+) (?:iterations|ns)", kernel)
        searched = [f"{search.seconds:.1f}", f"{search.megabytes:.0f}", f"{search.objective['gap_if_global']:.4%}"]
        at_fixed_bids = [f"{1e3 * fixed.seconds:,.0f}", f"{fixed.megabytes:.0f}"]
        rows.append([script.name, f"{len(flow['buses']):,}", *at_fixed_bids, *figures, *searched])
    kernel_titles = ["Iterations", "ns a node and iteration"]
    print_table(["Feeder", "Nodes", "Fixed bids, ms", "MB", *kernel_titles, "Search, s", "MB", "Gap if global"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", type=Path, help="default: the built-in examples and generated markets")
    parser.add_argument("--tenfold", type=Path, metavar="CASE", help="also clear ten copies of this under one root")
    parser.add_argument("--stores", action="store_true", help="also clear a large feeder with ever more stores")
    parser.add_argument("--phases", type=Path, nargs="+", metavar="DSS", help="also clear a market on each feeder")
    parser.add_argument("--retailers", type=int, default=200, help="in each of those markets")
    parser.add_argument("--repeats", type=int, default=7)
    args = parser.parse_args()
    print(f"{os.cpu_count()} cores\n")
    if args.cases or not (args.tenfold or args.stores or args.phases):
        beside_peers(args.cases or [*EXAMPLES, *write_markets(BIN.parent / "markets")], args.repeats)
    if args.tenfold:
        ten_copies(args.tenfold, min(args.repeats, 5))
    if args.stores:
        many_stores()
    if args.phases:
        on_circuits(args.phases, args.retailers, min(args.repeats, 3))


if __name__ == "__main__":
    main()
