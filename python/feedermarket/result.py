"""A cleared day and a power flow, as pandas tables."""

import html
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import pandas as pd

from . import _core
from . import _plots as plots
from ._outcome import DayOutcome, Outcome
from ._plain import FilePath, Plain, bus_id, by_period, table_of, tidy
from .errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PARTS = {"energy": plots.SKY, "loss": plots.ORANGE, "congestion": plots.VERMILION, "voltage": plots.GREEN}
_MEAN_SERIES = ("v_pu", "dlmp", "dlmp_q", *(f"dlmp_{part}" for part in _PARTS))
_BUS_SERIES = ("load_mw", "generation_mw", *_MEAN_SERIES)
_LINE_SERIES = ("p_mw", "q_mvar", "loss_mw", "loading_percent")
_RETAILER_SERIES = ("bid", "bid_min", "bid_max", "available_mw", "p_mw", "q_mvar")
_RETAILER_TOTALS = (
    *("name", "bus", "kind", "owner", "admitted", "reason"),
    *("energy_mwh", "available_mwh", "revenue", "required_revenue", "forgone_revenue", "uplift"),
)
_Status: TypeAlias = Literal["optimal", "feasible", "conditions_unmet", "made_whole"]


def _names(rows: Sequence[Plain], key: str, title: str) -> pd.Index:
    return pd.Index([row[key] for row in rows], name=title, dtype=str)


def _line_names(lines: Sequence[Plain]) -> pd.Index:
    return pd.MultiIndex.from_arrays([_names(lines, end, end) for end in ("from", "to")])


def _by_phase(table: pd.DataFrame, is_unbalanced: bool) -> pd.DataFrame:
    """Splits the last level of the index, a terminal such as 675.2, into its bus and its phase."""
    if not is_unbalanced:
        raise InputError("a balanced feeder has no phases; use the table of buses")
    flat = table.reset_index()
    parts = flat["bus"].str.partition(".")
    return flat.assign(bus=parts[0], phase=parts[2]).set_index([*table.index.names, "phase"]).sort_index()


class Result(DayOutcome):
    """A cleared day. Its names and units are those of ``result.json``."""

    @property
    def status(self) -> _Status:
        status: _Status = self._plain["status"]
        return status

    @property
    def total(self) -> float:
        """The operator's objective."""
        return float(self._plain["objective"]["total"])

    @property
    def gap(self) -> float:
        """How far the total may be above the best, as a share of it. Infinite if no bound is proven."""
        return float(self._plain["objective"]["gap"])

    @property
    def objective(self) -> pd.Series:
        """The total and its parts, the proven bound and the gap. An unbalanced feeder also has ``gap_if_global``."""
        return self._numbers("objective")

    @property
    def settlement(self) -> pd.Series:
        """Who pays and who receives, for the day."""
        return self._numbers("settlement")

    @property
    def misdp(self) -> pd.Series | None:
        """The single-level model's own figures, with ``method="misdp"``."""
        return self._numbers("misdp") if self._plain["misdp"] else None

    @property
    def run(self) -> dict[str, Any]:
        """The version, threads, clearings and seconds that it took."""
        return dict(self._plain["run"])

    @property
    def substation(self) -> pd.DataFrame:
        """By time: the wholesale price, the import, and whether the relaxation was exact."""
        columns = self._plain["substation"] | {"relaxation_exact": self._plain["relaxation_exact"]}
        return pd.DataFrame(columns, index=self.periods)

    @property
    def retailers(self) -> pd.DataFrame:
        """By name: admission and the day's totals."""
        return table_of(self._plain["retailers"], _RETAILER_TOTALS).set_index("name")

    @property
    def dlmp(self) -> pd.DataFrame:
        """Prices: a row for each time and a column for each bus."""
        return self._by_bus("dlmp")

    @property
    def v_pu(self) -> pd.DataFrame:
        """Voltages: a row for each time and a column for each bus."""
        return self._by_bus("v_pu")

    @property
    def dispatch(self) -> pd.DataFrame:
        """Output in MW: a row for each time and a column for each retailer."""
        rows = self._plain["retailers"]
        return by_period(rows, "p_mw", self.periods, _names(rows, "name", "name"))

    @property
    def buses(self) -> pd.DataFrame:
        """By time and bus: load, voltage, prices and their parts, and what was cut."""
        rows = self._plain["buses"]
        cuts = ("shed_mw", "curtailed_mw")
        table = tidy(rows, [*_BUS_SERIES, *cuts], self.periods, _names(rows, "id", "bus"))
        return table.fillna(dict.fromkeys(cuts, 0.0))

    @property
    def phases(self) -> pd.DataFrame:
        """On an unbalanced feeder, by time, bus and phase: the columns of ``buses``, and the prices at which loads and
        fixed generators settle. A phase is text: "2", or "1.2" at a bus without ground."""
        rows, table = self._plain["buses"], self.buses
        prices = tidy(rows, ["load_price", "generation_price"], self.periods, _names(rows, "id", "bus"))
        for key in prices:
            table[key] = prices[key].fillna(table["dlmp"])
        return _by_phase(table, "gap_if_global" in self.objective)

    @property
    def whole_buses(self) -> pd.DataFrame:
        """By time and bus, for each bus that a party names without a phase: the mean over its terminals."""
        rows = self._plain["whole_buses"]
        return tidy(rows, _MEAN_SERIES, self.periods, _names(rows, "id", "bus"))

    @property
    def lines(self) -> pd.DataFrame:
        """By time and line: the flow at the ``from`` end, the loss, the loading (NaN without a limit), and the tap
        (NaN unless it is scheduled or given by period)."""
        return tidy(self._plain["lines"], [*_LINE_SERIES, "tap"], self.periods, _line_names(self._plain["lines"]))

    @property
    def storage(self) -> pd.DataFrame:
        """By time and name: each store's power, its energy at the period's end, and its reactive output."""
        rows = self._plain["storage"]
        columns = ["charge_mw", "discharge_mw", "energy_mwh", "q_mvar"]
        return tidy(rows, columns, self.periods, _names(rows, "name", "name"))

    @property
    def flexible_loads(self) -> pd.DataFrame:
        """By time and name: what each flexible load takes."""
        rows = self._plain["flexible_loads"]
        return tidy(rows, ["p_mw"], self.periods, _names(rows, "name", "name"))

    @property
    def flexible_totals(self) -> pd.DataFrame:
        """By name: the energy that each store and flexible load takes and supplies, and the money that it receives."""
        hours = self._plain["step_minutes"] / 60

        def totals(row: Plain, kind: str, taken_mw: Any, supplied_mw: Any, receives: float) -> Plain:
            energies = {"taken_mwh": hours * sum(taken_mw), "supplied_mwh": hours * sum(supplied_mw)}
            return row | energies | {"kind": kind, "receives": receives}

        rows = [totals(s, "storage", s["charge_mw"], s["discharge_mw"], s["revenue"]) for s in self._plain["storage"]]
        rows += [totals(f, "flexible_load", f["p_mw"], [], -f["pays"]) for f in self._plain["flexible_loads"]]
        columns = ["name", "kind", "bus", "owner", "taken_mwh", "supplied_mwh", "receives"]
        return table_of(rows, columns).set_index("name")

    @property
    def capacitors(self) -> pd.DataFrame:
        """By time and bus: reactive output."""
        rows = self._plain["capacitors"]
        return tidy(rows, ["q_mvar"], self.periods, _names(rows, "bus", "bus"))

    @property
    def bids(self) -> pd.DataFrame:
        """By time and name: admission, bid, interval and output. ``clear(case, bids=...)`` takes it back."""
        rows = self._plain["retailers"]
        table = tidy(rows, _RETAILER_SERIES, self.periods, _names(rows, "name", "name"))
        periods = range(len(self.periods))
        table.insert(0, "admitted", [row["admitted"] for _ in periods for row in rows])
        table["bid_serves"] = [row["bid_serves"][t] if row["bid_serves"] else "" for t in periods for row in rows]
        return table

    @property
    def binding_limits(self) -> pd.DataFrame:
        """A row for each limit and time in which it binds, with its shadow price."""
        times, lines = self.periods, [*self._plain["lines"], {"from": "", "to": ""}]
        rows = [lines[row["line"]] | row | {"time": times[row["period"]]} for row in self._plain["binding_limits"]]
        return table_of(rows, ["time", "kind", "bus", "from", "to", "limit", "shadow_price"])

    def summary(self) -> str:
        """The text that the command line prints."""
        return _core.result_summary(self._plain)

    def write(self, folder: FilePath, *, report: bool = True) -> None:
        """Writes what ``clear --out`` writes."""
        _core.write_result(self._plain, folder, report)

    def plot_prices(self, ax: "Axes | None" = None) -> "Axes":
        """The range of DLMPs against the wholesale price."""
        plot, dlmp = self._price_plot(ax, "DLMPs against the wholesale price"), self.dlmp
        plot.band("Range over buses", dlmp.min(axis=1), dlmp.max(axis=1), plots.BLUE)
        plot.steps("Wholesale", self._plain["substation"]["price"], "black", linestyle="--")
        return plot.done()

    def plot_price_parts(self, bus: str | int, ax: "Axes | None" = None) -> "Axes":
        """One bus's DLMP, split into energy, loss, congestion and voltage."""
        row = self._find("buses", "id", bus_id(bus))
        plot = self._price_plot(ax, f"Bus {row['id']}: the parts of its price")
        for part, colour in _PARTS.items():
            plot.stack(part.capitalize(), row[f"dlmp_{part}"], colour)
        plot.steps("DLMP", row["dlmp"], "black")
        return plot.done()

    def plot_dispatch(self, ax: "Axes | None" = None) -> "Axes":
        """Supply against load."""
        plot = plots.PeriodPlot(ax, self._plain["periods"], "Supply against load", "Power (MW)")
        kinds, dispatch = self.retailers["kind"], self.dispatch
        shed_mw, curtailed_mw = (self._by_bus(key).sum(axis=1) for key in ("shed_mw", "curtailed_mw"))
        plot.stack("Fixed generation", self._by_bus("generation_mw").sum(axis=1) - curtailed_mw, plots.PURPLE)
        plot.stack("Wind", dispatch.loc[:, kinds == "wind"].sum(axis=1), plots.SKY)
        plot.stack("PV", dispatch.loc[:, kinds == "pv"].sum(axis=1), plots.ORANGE)
        plot.stack("Other retailers", dispatch.loc[:, ~kinds.isin(["wind", "pv"])].sum(axis=1), plots.GREEN)
        plot.stack("Substation", self._plain["substation"]["p_mw"], plots.GREY)
        if stores := self._plain["storage"]:
            plot.stack("Stores", sum(store["discharge_mw"] - store["charge_mw"] for store in stores), plots.BLUE)
        load_mw = self._by_bus("load_mw").sum(axis=1) - shed_mw - curtailed_mw
        plot.steps("Load", load_mw, "black")
        if loads := self._plain["flexible_loads"]:
            with_flexible_mw = load_mw + sum(load["p_mw"] for load in loads)
            plot.steps("With flexible loads", with_flexible_mw, plots.VERMILION, linestyle="--")
        return plot.done()

    def plot_store(self, name: str, ax: "Axes | None" = None) -> "Axes":
        """One store's energy, with the price at its bus on a second axis."""
        row = self._find("storage", "name", name)
        plot = plots.PeriodPlot(ax, self._plain["periods"], f"{name}: energy against the price", "Energy (MWh)")
        plot.stack("Stored at the period's end", row["energy_mwh"], plots.GREEN)
        axes = plot.done()
        prices = axes.twinx()
        prices.stairs(self._find("buses", "id", row["bus"])["dlmp"], baseline=None, color="black", linestyle="--")
        prices.set_ylabel(f"{plots.price_title(self.currency)}, dashed")
        return axes

    def plot_retailer(self, name: str, ax: "Axes | None" = None) -> "Axes":
        """One retailer's interval and bid against the price at its bus."""
        row = self._find("retailers", "name", name)
        plot = self._price_plot(ax, f"{name}: interval, bid and price")
        plot.band("Interval", row["bid_min"], row["bid_max"], plots.SKY)
        if row["admitted"]:
            plot.steps("Bid", row["bid"], plots.BLUE)
        plot.steps("DLMP", self._find("buses", "id", row["bus"])["dlmp"], "black", linestyle="--")
        return plot.done()

    def plot_voltages(self, ax: "Axes | None" = None) -> "Axes":
        """The lowest and highest voltage."""
        plot, v_pu = plots.PeriodPlot(ax, self._plain["periods"], "Voltages", "Voltage (pu)"), self.v_pu
        plot.band("Range over buses", v_pu.min(axis=1), v_pu.max(axis=1), plots.BLUE)
        return plot.done()

    def _repr_html_(self) -> str:
        proof = f"proven gap {self.gap:.4%}" if math.isfinite(self.gap) else "no proven bound"
        headline = f"{self.status}: total {self.total:,.2f} {self.currency}, {proof}"
        retailers = self.retailers.to_html(float_format="{:,.2f}".format, max_rows=20)
        summary = f"<details><summary>Prices, limits and settlement</summary>{super()._repr_html_()}</details>"
        return f"<p><b>{html.escape(self.name)}</b><br>{html.escape(headline)}</p>{retailers}{summary}"

    def _by_bus(self, key: str) -> pd.DataFrame:
        rows = self._plain["buses"]
        return by_period(rows, key, self.periods, _names(rows, "id", "bus"))

    def _find(self, table: str, key: str, wanted: str) -> Plain:
        for row in [*self._plain[table], *(self._plain["whole_buses"] if table == "buses" else [])]:
            if row[key] == wanted:
                return dict(row)
        raise InputError(f"{wanted} is not among the result's {table}")

    def _price_plot(self, ax: "Axes | None", title: str) -> plots.PeriodPlot:
        return plots.PeriodPlot(ax, self._plain["periods"], title, plots.price_title(self.currency))


class FlowResult(Outcome):
    """A power flow of a network with its own loads and generators."""

    @property
    def loss_mw(self) -> float:
        return float(self._plain["loss_mw"])

    @property
    def import_mw(self) -> float:
        return float(self._plain["import_mw"])

    @property
    def buses(self) -> pd.DataFrame:
        """By bus: its name and voltage."""
        return table_of(self._plain["buses"], ["id", "name", "v_pu"]).set_index("id").rename_axis("bus")

    @property
    def phases(self) -> pd.DataFrame:
        """On an unbalanced feeder, by bus and phase: the voltage."""
        return _by_phase(self.buses[["v_pu"]], self._plain.get("is_unbalanced", False))

    @property
    def lines(self) -> pd.DataFrame:
        """By line: the flow at the ``from`` end, the loss, and the loading (NaN without a limit)."""
        rows = self._plain["lines"]
        return tidy(rows, _LINE_SERIES, pd.RangeIndex(1), _line_names(rows)).droplevel(0)

    def summary(self) -> str:
        """The text that the command line prints."""
        return _core.flow_summary(self._plain)


def read_result(path: FilePath) -> Result:
    """Reads a ``result.json``, or the one in a folder."""
    return Result(_core.read_result(path))
