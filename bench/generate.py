"""Writes made-up markets on large radial feeders, so that anyone can repeat the benchmarks.

usage: generate.py FOLDER    writes FOLDER/NAME/case.toml for each size
"""

import csv
import json
import math
import random
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

KV = 11.0
LOAD_MW = 0.01  # at the peak, for an average bus
MVAR_PER_MW = 0.3
OHM_X_PER_R = 0.6
PEAK_VOLTAGE_DROP = 0.06  # pu at the far end, with no retailers
BRANCHING_CHANCE = 0.15  # that a bus starts a lateral, and does not extend the last one
CAPACITY_OVER_LOAD = 1.4
WIND_SHARE = 0.35
# A condition asks for about this much for each MWh available, which some cannot earn at the lowest bids.
ASKED_PER_MWH = (8.0, 21.0)
STORE_POWER_OVER_LOAD = 0.25  # all stores together
STORE_HOURS = (1.0, 4.0)

CASE = """format = 1
name = "{name}"
network = {{ file = "." }}
series = {{ file = "day.csv", step_minutes = {step_minutes} }}
substation = {{ price = "price", v_pu = 1.02, export_max_mw = 0 }}
load = {{ scale = "load" }}
offers = {{ file = "offers.csv"{more_offers} }}
"""
# The taps stay as they are at full load, so the night needs room. Many terminals are at 120 V, and take little.
CIRCUIT_CASE = """format = 1
network = {{ file = {script}, v_min_pu = 0.88, v_max_pu = 1.2, taps = "fixed" }}
series = {{ file = "day.csv" }}
substation = {{ price = "price", export_max_mw = 0 }}
load = {{ scale = "load" }}
offers = {{ file = "offers.csv" }}
"""
CIRCUIT_LOAD_SHARE = 0.7


@dataclass(frozen=True)
class Size:
    buses: int
    retailers: int
    periods: int
    stores: int = 0


SIZES = {
    "buses140": Size(140, 24, 24),
    "buses500": Size(500, 60, 96),
    "buses1200": Size(1200, 400, 96),
    "stores140": Size(140, 24, 24, stores=10),
    "stores500": Size(500, 60, 96, stores=40),
}


def write_table(path: Path, header: str, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header.split(), *rows])


def write_feeder(folder: Path, buses: int, dice: random.Random) -> None:
    """Each line is sized for its flow, and all are then scaled to give the chosen drop in voltage."""
    parents = [0] + [dice.randrange(j) if dice.random() < BRANCHING_CHANCE else j - 1 for j in range(1, buses)]
    loads_mw = [0.0] + [LOAD_MW * dice.uniform(0.2, 1.8) for _ in range(1, buses)]
    flows_mw = loads_mw.copy()
    for j in range(buses - 1, 0, -1):
        flows_mw[parents[j]] += flows_mw[j]
    r_ohm = [dice.uniform(0.5, 1.5) / math.sqrt(flow) for flow in flows_mw]
    drops = [0.0] * buses
    for j in range(1, buses):
        drops[j] = drops[parents[j]] + r_ohm[j] * flows_mw[j] * (1 + OHM_X_PER_R * MVAR_PER_MW) / KV**2
    r_ohm = [r * PEAK_VOLTAGE_DROP / max(drops) for r in r_ohm]
    rows = [(j, KV, "no" if j else "yes", f"{p:.6g}", f"{MVAR_PER_MW * p:.6g}") for j, p in enumerate(loads_mw)]
    write_table(folder / "buses.csv", "bus kv substation p_mw q_mvar", rows)
    lines = [(parents[j], j, f"{r_ohm[j]:.6g}", f"{OHM_X_PER_R * r_ohm[j]:.6g}") for j in range(1, buses)]
    write_table(folder / "lines.csv", "from to r_ohm x_ohm", lines)


def bump(hour: float, centre: float, width: float) -> float:
    return math.exp(-(((hour - centre) / width) ** 2))


def day_curves(periods: int) -> dict[str, list[float]]:
    """A summer day, with a morning and an evening peak."""
    hours = [24 * t / periods for t in range(periods)]
    return {
        "price": [26 + 12 * bump(hour, 8, 2.5) + 24 * bump(hour, 19, 2.5) for hour in hours],
        "load": [0.5 + 0.3 * bump(hour, 10, 4) + 0.5 * bump(hour, 19, 3) for hour in hours],
        "wind": [0.6 + 0.3 * math.cos(math.tau * (hour - 2) / 24) for hour in hours],
        "pv": [max(0.0, math.sin(math.pi * (hour - 5.5) / 15)) if hour < 20.5 else 0.0 for hour in hours],
    }


def write_offers(folder: Path, size: Size, buses: Sequence[object], load_mw: float, dice: random.Random) -> None:
    curves = day_curves(size.periods)
    rows = []
    for i in range(size.retailers):
        kind = "wind" if dice.random() < WIND_SHARE else "pv"
        capacity_mw = CAPACITY_OVER_LOAD * load_mw / size.retailers * dice.uniform(0.5, 1.5)
        available_mwh = capacity_mw * 24 * sum(curves[kind]) / size.periods
        bid_min = dice.uniform(18, 24) if kind == "wind" else dice.uniform(14, 20)
        mvar = MVAR_PER_MW * capacity_mw
        figures = (capacity_mw, -mvar, mvar, bid_min, 1.5 * bid_min, available_mwh * dice.uniform(*ASKED_PER_MWH))
        rows.append([f"R{i + 1}", kind, dice.choice(buses), kind, *(f"{value:.4g}" for value in figures)])
    header = "name kind bus availability capacity_mw q_min_mvar q_max_mvar bid_min bid_max min_revenue"
    write_table(folder / "offers.csv", header, rows)


def write_stores(folder: Path, size: Size, dice: random.Random) -> None:
    rows = []
    for k in range(size.stores):
        charge_mw = STORE_POWER_OVER_LOAD * LOAD_MW * size.buses / size.stores * dice.uniform(0.5, 1.5)
        efficiency = dice.uniform(0.9, 0.97)
        figures = (charge_mw * dice.uniform(*STORE_HOURS), charge_mw, efficiency, efficiency, dice.uniform(0, 3))
        rows.append([f"S{k + 1}", dice.randrange(1, size.buses), *(f"{value:.4g}" for value in figures)])
    header = "name bus capacity_mwh charge_mw charge_efficiency discharge_efficiency cycle_cost"
    write_table(folder / "stores.csv", header, rows)


def write_day(folder: Path, periods: int) -> None:
    curves = day_curves(periods)
    rows = ([f"{value:.4f}" for value in period] for period in zip(*curves.values(), strict=True))
    write_table(folder / "day.csv", " ".join(curves), rows)


def write_market(folder: Path, size: Size) -> Path:
    """Returns the case file. The same size always gives the same market."""
    folder.mkdir(parents=True, exist_ok=True)
    dice = random.Random(size.buses)
    write_feeder(folder, size.buses, dice)
    write_offers(folder, size, range(1, size.buses), LOAD_MW * size.buses, dice)
    write_day(folder, size.periods)
    if size.stores:
        write_stores(folder, size, dice)
    more_offers = ', storage_file = "stores.csv"' if size.stores else ""
    text = CASE.format(name=folder.name, step_minutes=24 * 60 // size.periods, more_offers=more_offers)
    (folder / "case.toml").write_text(text)
    return folder / "case.toml"


def write_market_on_circuit(folder: Path, script: Path, flow: dict[str, Any], retailers: int) -> Path:
    """A day of 24 hours on an OpenDSS feeder, whose power flow is `flow`. Each retailer is on one phase."""
    terminals = [line["to"] for line in flow["lines"]]
    size = Size(len(terminals), retailers, periods=24)
    write_offers(folder, size, terminals, CIRCUIT_LOAD_SHARE * flow["load_mw"], random.Random(size.buses))
    write_day(folder, size.periods)
    (folder / "case.toml").write_text(CIRCUIT_CASE.format(script=json.dumps(str(script.resolve()))))
    return folder / "case.toml"


def write_markets(folder: Path) -> list[Path]:
    return [write_market(folder / name, size) for name, size in SIZES.items()]


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    print(*write_markets(Path(sys.argv[1])), sep="\n")
