"""Sets the paper's MISDP beside the search: time, total, price error and conditions met.

Run it as `./dev build && ./dev exec python bench/misdp.py [CASE...]`.
Times are CPU seconds of the whole command, on one thread.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = ROOT / "build/bin/feedermarket"
NOT_SOLVED = 4

METHODS = {
    "search": [],
    "MISDP, from the search": ["--method", "misdp"],
    "MISDP, cold": ["--method", "misdp", "--set", "misdp.start_from_search=false"],
}
HEADER = ["Market", "Method", "CPU s", "Total", "Own objective", "Mean DLMP error", "Largest", "Conditions met", "Note"]


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def describe(out: Path) -> list[str]:
    result = json.loads((out / "result.json").read_text())
    admitted = [retailer for retailer in result["retailers"] if retailer["admitted"]]
    shortfalls = {r["name"]: r["required_revenue"] - r["revenue"] for r in admitted}
    notes = [f"{name} is {amount:.2f} short" for name, amount in shortfalls.items() if amount > 1e-6]
    met = f"{len(admitted) - len(notes)} of {len(admitted)}"
    if any(warning.startswith("SCIP stopped") for warning in result["warnings"]):
        notes.append("stopped by the time limit")
    own = result.get("misdp")
    model = (
        [f"{own['objective']:.2f}", f"{own['mean_dlmp_error']:.2%}", f"{own['max_dlmp_error']:.2%}"]
        if own
        else [""] * 3
    )
    return [f"{result['objective']['total']:.2f}", *model, met, "; ".join(notes)]


def measure(case: Path, words: list[str], out: Path, limit_seconds: float) -> list[str]:
    common = ["--out", str(out), "--no-report", "--threads", "1", "--time-limit", str(limit_seconds)]
    before = cpu_seconds()
    done = subprocess.run([PROGRAM, "clear", case, *common, *words], capture_output=True, text=True, check=False)
    seconds = f"{cpu_seconds() - before:.2f}"
    if done.returncode == NOT_SOLVED:
        return [seconds, *[""] * 5, done.stderr.strip().splitlines()[-1]]
    if done.returncode != 0:
        sys.exit(done.stderr)
    return [seconds, *describe(out)]


def print_row(cells: list[str]) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    examples = sorted(ROOT.glob("examples/*/case.toml"))
    parser.add_argument("cases", nargs="*", type=Path, default=examples, help="case files (the built-in examples)")
    parser.add_argument("--time-limit", type=float, default=600, help="seconds on the clock for each run")
    arguments = parser.parse_args()
    print_row(HEADER)
    print_row(["---"] * len(HEADER))
    for case in arguments.cases:
        market = case.parent.name if case.stem == "case" else case.stem
        for method, words in METHODS.items():
            with tempfile.TemporaryDirectory() as out:
                print_row([market, method, *measure(case, words, Path(out), arguments.time_limit)])


if __name__ == "__main__":
    main()
