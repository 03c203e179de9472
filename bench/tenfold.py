"""Makes a case of several copies of a feeder and its retailers under one root."""

import csv
import json
import tomllib
from pathlib import Path
from typing import Any

from peers import dump_day


def toml_value(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml_value(item)}" for key, item in value.items()) + "}"
    return json.dumps(value)


def toml_text(document: dict[str, Any]) -> str:
    """Enough of TOML for a case file: plain values, then tables and arrays of tables."""
    lines = [f"{key} = {toml_value(value)}" for key, value in document.items() if not isinstance(value, dict | list)]
    for name, value in document.items():
        header, tables = (f"[[{name}]]", value) if isinstance(value, list) else (f"[{name}]", [value])
        for table in tables:
            if isinstance(table, dict):
                lines += ["", header, *(f"{key} = {toml_value(item)}" for key, item in table.items())]
    return "\n".join(lines) + "\n"


def write_copies(case: Path, copies: int, folder: Path) -> Path:
    """Returns the new case file. The feeder must have one root, and no taps, shunts or line limits."""
    day, document = dump_day(case), tomllib.loads(case.read_text())
    ids = [bus[0] for bus in day["buses"]]
    if any(node[0] < 0 or node[3:6] != [1, 0, 0] for node in day["nodes"][1:]):
        raise SystemExit(f"{case}: only a single tree without taps or shunts can be copied")

    def copied(bus: object, copy: int) -> str:
        return ids[0] if str(bus) == ids[0] else f"{copy}.{bus}"

    # At 1 kV an ohm is one per unit.
    buses = [["bus", "kv", "substation", "p_mw", "q_mvar"], [ids[0], 1, "yes", 0, 0]]
    lines: list[list[Any]] = [["from", "to", "r_ohm", "x_ohm"]]
    for copy in range(copies):
        for (bus, p_mw, q_mvar), (parent, r, x, *_) in zip(day["buses"][1:], day["nodes"][1:], strict=True):
            buses.append([copied(bus, copy), 1, "no", p_mw, q_mvar])
            lines.append([copied(ids[parent], copy), copied(bus, copy), r, x])
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in ("buses", buses), ("lines", lines):
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)

    document["network"]["file"] = "."
    document["series"]["file"] = str((case.parent / document["series"]["file"]).resolve())
    document["retailer"] = [
        retailer | {"name": f"{retailer['name']}.{copy}", "bus": copied(retailer["bus"], copy)}
        for copy in range(copies)
        for retailer in document["retailer"]
    ]
    (folder / "case.toml").write_text(toml_text(document))
    return folder / "case.toml"
