"""Times a study with the full search against one pass of the peers over the same hours at fixed bids."""

import argparse
import csv
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from peers import BIN, time_peers


def run_study(command: list[str]) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of CPU, and peak memory in MB."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        raise SystemExit(f"the study ended with status {process.returncode}")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to `feedermarket study`.")
    parser.add_argument("case", type=Path)
    parser.add_argument("--threads", default="2")
    arguments, others = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as out:
        study = [str(BIN / "feedermarket"), "study", str(arguments.case), "--threads", arguments.threads]
        seconds, cpu_seconds, megabytes = run_study([*study, "--out", out, *others])
        with Path(out, "days.csv").open(newline="") as file:
            days = list(csv.DictReader(file))
    peers = [time_peers(arguments.case, day["date"]) for day in days]
    clarabel, ecos = sum(day.clarabel_seconds for day in peers), sum(day.ecos_seconds for day in peers)
    gaps = [float(day["gap"]) for day in days]
    optimal = sum(day["status"] == "optimal" for day in days)
    print(f"{len(days)} days, {sum(int(day['periods']) for day in days)} periods")
    print(f"study on {arguments.threads} threads: {seconds:.1f} s ({cpu_seconds:.1f} s of CPU), {megabytes:.0f} MB")
    print(f"one pass at the lowest bids: Clarabel {clarabel:.1f} s, ECOS {ecos:.1f} s")
    print(f"study / faster peer: {seconds / min(clarabel, ecos):.2f}")
    print(f"proven optimal: {optimal} days")
    median, high = np.quantile(gaps, [0.5, 0.95])
    print(f"gap: median {median:.2g}, 95th percentile {high:.2g}, worst {max(gaps):.2g}")


if __name__ == "__main__":
    main()
