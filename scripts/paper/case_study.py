"""Runs the case study of Huang, Zhang, Wang and Xie on the built-in examples, through the command line."""

import argparse
import json
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from figures import Document, by_bus, draw_all

ROOT = Path(__file__).resolve().parents[2]


# The paper's Tables II and III: each party's MWh and pay in the base case, then in the mixed case.
PUBLISHED = {
    "WG1": ((9.51, 395.04), (14.76, 560.21)),
    "WG2": ((7.49, 268.07), (13.69, 444.29)),
    "WG3": ((8.98, 300.45), (8.27, 288.32)),
    "VG1": ((4.43, 109.68), (4.43, 155.69)),
    "VG2": ((4.28, 106.69), (4.62, 149.35)),
    "VG3": ((3.70, 85.02), (3.61, 122.28)),
    "VG4": ((4.28, 106.62), (2.41, 69.84)),
    "VG5": ((3.70, 85.64), (1.53, 54.59)),
    "Substation": ((14.11, 471.01), (7.35, 360.08)),
    "Loads": ((60.00, 1933.89), (60.00, 2218.35)),
}
EXAMPLES = ("base", "mixed")
WIND = ("WG1", "WG2", "WG3")
# Variants of the base case. The first meets the assumptions of the paper's Appendix A, and the second does not.
STRAINS = {
    "base, 3 MW of wind at bus 18 against 1.02 pu": [
        "retailer.WG1.capacity_mw=3",
        "retailer.WG1.bid_min=1",
        "network.v_max_pu=1.02",
        "substation.export_max_mw=5",
    ],
    "base, at a wholesale price of -10": ["substation.price=-10"],
}


class Study:
    """Runs commands on the examples, and keeps each one's files in a folder of its own."""

    def __init__(self, program: Path, folder: Path) -> None:
        self.program = program
        self.folder = folder

    def call(self, *words: str) -> None:
        done = subprocess.run([self.program, *words], capture_output=True, text=True, check=False)
        if done.returncode != 0:
            sys.exit(f"feedermarket {' '.join(words)} failed:\n{done.stderr}")

    def run(self, command: str, example: str, name: str, *words: str, settings: Iterable[str] = ()) -> Document:
        print(f"{example}: {name}", file=sys.stderr)
        out = self.folder / example / name
        overrides = [word for setting in settings for word in ("--set", setting)]
        self.call(command, str(ROOT / "examples" / example / "case.toml"), "--out", str(out), *words, *overrides)
        document: Document = json.loads((out / f"{'result' if command == 'clear' else command}.json").read_text())
        return document


def section(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(cells: Sequence[object]) -> str:
        return "| " + " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells) + " |"

    return "\n".join([f"## {title}", "", line(header), line(["---"] * len(header)), *map(line, rows), ""])


def outputs_and_pay(title: str, result: Document, column: int) -> str:
    hours, money = result["step_minutes"] / 60, result["settlement"]
    rows: list[tuple[str, float, float | str, float]] = [
        (r["name"], float(r["energy_mwh"]), r["energy_mwh"] / r["available_mwh"], float(r["revenue"]))
        for r in result["retailers"]
    ]
    rows.append(("Substation", hours * sum(result["substation"]["p_mw"]), "", money["substation_receives"]))
    rows.append(("Loads", hours * float(by_bus(result, "load_mw").sum()), "", money["loads_pay"]))
    header = ["Party", "MWh", "Share of what it has", "Pay", "The paper's MWh", "The paper's pay"]
    return section(title, header, [(*row, *PUBLISHED[row[0]][column]) for row in rows])


def bidding(comparisons: dict[str, Document]) -> str:
    rows = [
        (example, p["bids"], p["total"], p["loads_pay"], p["retailers_receive"], f"{p['renewable_share']:.1%}")
        for example, comparison in comparisons.items()
        for p in comparison["patterns"]
    ]
    return section(
        "Ways of bidding", ["Case", "Bids", "Total", "Loads pay", "Retailers receive", "Renewable share"], rows
    )


def observations(results: dict[str, Document]) -> str:
    def count(result: Document) -> list[str]:
        def by_retailer(key: str) -> np.ndarray:
            return np.array([retailer[key] for retailer in result["retailers"]])

        selling = by_retailer("p_mw") > 1e-4
        lifted = by_retailer("bid") > by_retailer("bid_min") + 1e-6
        importing = np.array(result["substation"]["p_mw"]) > 1e-4
        follows = np.abs(by_bus(result, "dlmp")[0] - result["substation"]["price"]) < 1e-3
        flows = np.array([line["p_mw"] for line in result["lines"]])
        turning = (flows.max(axis=1) > 1e-4) & (flows.min(axis=1) < -1e-4)
        served = {f"{r['name']} for {name}" for r in result["retailers"] for name in r["bid_serves"] if name}
        return [
            ", ".join(r["name"] for r in result["retailers"] if not r["admitted"]) or "nobody",
            ", ".join(sorted(served)) or "none",
            f"{(selling & lifted).sum()} of {selling.sum()}",
            f"{(follows & importing).sum()} of {importing.sum()}",
            f"{(follows & ~importing).sum()} of {(~importing).sum()}",
            f"{turning.sum()} of {len(turning)}",
            ", ".join(sorted({limit["kind"] for limit in result["binding_limits"]})) or "none",
        ]

    questions = [
        "Left out",
        "Bids lifted for a condition",
        "Selling bids above their lowest",
        "Hours with imports in which the root's DLMP is the wholesale price",
        "Hours without imports in which it is",
        "Lines whose flow turns during the day",
        "Limits that bind",
    ]
    return section("Bids, prices and flows", ["", *results], zip(questions, *map(count, results.values()), strict=True))


def exactness(results: dict[str, Document]) -> str:
    def row(name: str, result: Document) -> tuple[str, str, int]:
        line_limits = sum(limit["line"] >= 0 for limit in result["binding_limits"])
        return name, f"{sum(result['relaxation_exact'])} of {len(result['periods'])}", line_limits

    header = ["Case", "Hours in which the cones are tight", "Line limits that bind"]
    return section("Exactness of the cones", header, [row(name, result) for name, result in results.items()])


def market_power(studies: dict[str, Document]) -> str:
    rows = []
    for name, study in studies.items():
        for weight in sorted({gain["deviation_weight"] for gain in study["gains"]}):
            for strategy in ("shift_interval", "overstate_condition"):
                gains = [g for g in study["gains"] if (g["deviation_weight"], g["strategy"]) == (weight, strategy)]
                best = max(gains, key=lambda gain: gain["gain"])
                owner = best["owner"] if best["gain"] > 0 else "nobody"
                rows.append((name, f"{weight:g}", strategy, owner, float(best["gain"]), float(best["cost_to_loads"])))
    header = ["Case", "Deviation weight", "Strategy", "Who gains most", "Gain", "Cost to loads"]
    return section("Market power", header, rows)


def errors(results: dict[str, Document]) -> str:
    def row(name: str, result: Document) -> tuple[object, ...]:
        own = result["misdp"]
        price_errors = f"{own['mean_dlmp_error']:.3%}", f"{own['max_dlmp_error']:.3%}"
        totals = own["objective"], result["objective"]["total"]
        return name, *totals, *price_errors, f"{own['max_cone_slack']:.0e}", result["status"]

    header = [
        "Case",
        "MISDP objective",
        "True total",
        "Mean DLMP error",
        "Largest",
        "Largest cone slack (pu)",
        "Status",
    ]
    return section("Error analysis", header, [row(name, result) for name, result in results.items()])


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev paper", description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "build/paper", help="where the tables and figures go")
    parser.add_argument("--program", type=Path, default=ROOT / "build/bin/feedermarket", help="the command to run")
    parser.add_argument("--no-misdp", action="store_true", help="skip the error analysis, which needs SCIP")
    parser.add_argument("--no-power", action="store_true", help="skip the search for market power")
    arguments = parser.parse_args()
    study = Study(arguments.program, arguments.out)

    cleared = {example: study.run("clear", example, "search") for example in EXAMPLES}
    compared = {example: study.run("compare", example, "compare") for example in EXAMPLES}
    strained = {
        name: study.run("clear", "base", f"strain{k}", "--bids", "lowest", "--no-conditions", settings=settings)
        for k, (name, settings) in enumerate(STRAINS.items(), 1)
    }
    draw_all(cleared["base"], cleared["mixed"], compared["base"], arguments.out)
    sections = [
        "# The paper's case study\n\nThe curves and the retailers' buses are ours, not the authors'.\n",
        outputs_and_pay("Table II: the base case", cleared["base"], 0),
        outputs_and_pay("Table III: the mixed case", cleared["mixed"], 1),
        bidding(compared),
        observations(cleared),
        exactness(cleared | strained),
    ]
    if not arguments.no_power:
        merger = [f"retailer.{name}.owner=Wind" for name in WIND]
        alone = study.run("power", "base", "power")
        merged = study.run("power", "base", "merger", "--owner", "Wind", settings=merger)
        sections.append(market_power({"base": alone, "base, wind merged": merged}))
    if not arguments.no_misdp:
        sections.append(
            errors({example: study.run("clear", example, "misdp", "--method", "misdp") for example in EXAMPLES})
        )

    text = "\n".join(sections)
    (arguments.out / "case_study.md").write_text(text)
    print(f"{text}\nThis is also in {arguments.out / 'case_study.md'}, beside figure3.png to figure7.png.")


if __name__ == "__main__":
    main()
