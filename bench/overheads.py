"""Times what users wait for beyond the solve: Python's call, writing a result and auditing it."""

import argparse
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from peers import BIN
from speed import FIXED_BIDS, print_table

import feedermarket as fm

PYTHON_CALLS = 500
PROCESS_RUNS = 9


def python_call() -> None:
    case = fm.example()
    calls, solves = [], []
    for _ in range(PYTHON_CALLS):
        start = time.perf_counter()
        result = fm.clear(case, bids="lowest", conditions=False)
        calls.append(time.perf_counter() - start)
        solves.append(result.run["solve_seconds"])
    call, solve = statistics.median(calls), statistics.median(solves)
    figures = [f"{1e3 * solve:.2f}", f"{1e3 * call:.2f}", f"{call / solve:.2f}"]
    print_table(["Solve, ms", "fm.clear, ms", "Ratio"], [figures])


def process_seconds(*arguments: str | Path) -> float:
    start = time.perf_counter()
    subprocess.run([BIN / "feedermarket", *arguments], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def one_round(case: Path, threads: int) -> tuple[float, float, float]:
    """Seconds to clear, to clear and write, and to audit. They take turns, so a busy machine slows all alike."""
    on_threads = ("--threads", str(threads))
    with tempfile.TemporaryDirectory() as out:
        cleared = process_seconds("clear", case, *FIXED_BIDS, *on_threads)
        written = process_seconds("clear", case, *FIXED_BIDS, *on_threads, "--out", out)
        return cleared, written, process_seconds("verify", out, *on_threads)


def processes(case: Path) -> None:
    rows = []
    for threads in (1, 2):
        rounds = [one_round(case, threads) for _ in range(PROCESS_RUNS)]
        cleared, written, audited = map(statistics.median, zip(*rounds, strict=True))
        times = [f"{1e3 * seconds:,.0f}" for seconds in (cleared, written)]
        rows.append([str(threads), *times, f"{written / cleared:.1f}", f"{1e3 * audited:,.0f}"])
    print_table(["Threads", "`clear`, ms", "With `--out`, ms", "Ratio", "`verify`, ms"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path, help="the market to write and audit")
    args = parser.parse_args()
    python_call()
    processes(args.case)
