"""A feeder as two pandas tables."""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from . import _core
from ._kept import kept_in_engine
from ._pandapower import to_json
from ._plain import FilePath, Plain, bus_id, check_columns, filled_rows, table_of
from .errors import InputError

_BUS_COLUMNS = (
    *("name", "kv", "root_v_pu", "load_p_mw", "load_q_mvar", "generation_p_mw", "generation_q_mvar"),
    *("shunt_g_mw", "shunt_b_mvar", "v_min_pu", "v_max_pu", "x", "y", "source"),
)
_LINE_COLUMNS = (
    *("from", "to", "r_pu", "x_pu", "g_pu", "b_pu", "tap", "p_max_mw", "q_max_mvar", "s_max_mva", "i_max_ka"),
    *("in_service", "open_at_from", "open_at_to", "name", "source", "i_max_from_ka", "i_max_to_ka"),
    *("tap_min", "tap_max", "tap_step", "tap_changer_at_to"),
)
# An empty cell in these is passed on, and so refused. Elsewhere it takes the column's default.
_NO_GAPS = ("load_p_mw", "load_q_mvar", "generation_p_mw", "generation_q_mvar", "r_pu", "x_pu")


def _rows(table: pd.DataFrame) -> list[Plain]:
    gaps = {column: np.nan for column in _NO_GAPS if column in table}
    return [gaps | row for row in filled_rows(table)]


@dataclass(eq=False, repr=False, slots=True)
class Network:
    """A feeder. Change its tables in place: ``network.lines.loc[3, "s_max_mva"] = 2``.

    ``buses`` is indexed by bus id, which is text. A bus with a ``root_v_pu`` is a substation. Impedances in ``lines``
    are per unit of 1 MVA and the ``to`` bus's voltage; :meth:`from_tables` takes ohms.

    An OpenDSS feeder has a ``circuit``. Its ``buses`` are terminals, such as ``675.2``, and its ``lines`` phases. Only
    their limits on voltage and current, their taps and their positions may be changed, and ``root_v_pu``.
    """

    buses: pd.DataFrame
    lines: pd.DataFrame
    warnings: list[str] = field(default_factory=list)
    circuit: _core.Circuit | None = None

    @classmethod
    def read(cls, path: FilePath) -> Self:
        """Reads a MATPOWER ``.m`` or ``.mat`` file, a pandapower ``.json`` file, an OpenDSS ``.dss`` file, or a folder
        of two CSV tables."""
        return cls._from_plain(_core.read_network(path))

    @classmethod
    def from_tables(cls, buses: pd.DataFrame, lines: pd.DataFrame) -> Self:
        """From tables with the columns of ``buses.csv`` and ``lines.csv``, under the same rules."""
        with tempfile.TemporaryDirectory() as folder:
            for name, table in ("buses.csv", buses), ("lines.csv", lines):
                flat = table.reset_index() if table.index.name == "bus" else table
                ids = {key: flat[key].map(bus_id, na_action="ignore") for key in ("bus", "from", "to") if key in flat}
                flat.assign(**ids).to_csv(Path(folder, name), index=False)
            try:
                network = cls.read(folder)
            except InputError as error:
                raise InputError(str(error).replace(f"{folder}/", "")) from None
        for table in network.buses, network.lines:
            table["source"] = table["source"].str.removeprefix(f"{folder}/")
        network.warnings = [warning.replace(f"{folder}/", "") for warning in network.warnings]
        return network

    @classmethod
    def from_pandapower(cls, net: Any) -> Self:
        """From a live pandapower net, which is not changed. pandapower itself is not imported."""
        return cls._from_plain(_core.parse_pandapower(to_json(net)))

    def __repr__(self) -> str:
        return f"<Network: {len(self.buses)} buses, {len(self.lines)} lines>"

    @classmethod
    def _from_plain(cls, plain: Plain) -> Self:
        rows = [bus | (bus["position"] or {"x": None, "y": None}) for bus in plain["buses"]]
        buses = table_of(rows, _BUS_COLUMNS).astype({"root_v_pu": float, "x": float, "y": float})
        buses.index = pd.Index([bus["id"] for bus in rows], name="bus")
        return cls(buses, table_of(plain["lines"], _LINE_COLUMNS), plain["warnings"], plain.get("circuit"))

    @kept_in_engine
    def _to_plain(self) -> Plain:
        check_columns(self.buses.columns, _BUS_COLUMNS, [], "network.buses")
        check_columns(self.lines.columns, _LINE_COLUMNS, ["from", "to", "r_pu", "x_pu"], "network.lines")
        buses, lines = _rows(self.buses), _rows(self.lines)
        for name, bus in zip(self.buses.index, buses, strict=True):
            bus["id"] = bus_id(name)
            bus["position"] = {"x": bus["x"], "y": bus["y"]} if "x" in bus and "y" in bus else None
        for line in lines:
            line.update({end: bus_id(line.get(end, "")) for end in ("from", "to")})
        return {"buses": buses, "lines": lines, "warnings": self.warnings, "circuit": self.circuit}
