"""The outcomes of ``compare`` and ``power``, as pandas tables."""

from typing import TYPE_CHECKING

import pandas as pd

from . import _core
from . import _plots as plots
from ._outcome import DayOutcome
from ._plain import FilePath, table_of, tidy

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Comparison(DayOutcome):
    """One day under lowest, highest and interval bids."""

    @property
    def totals(self) -> pd.DataFrame:
        """By way of bidding: the total, its gap, who pays and the renewable share."""
        columns = ["bids", "status", "total", "gap", "loads_pay", "retailers_receive", "renewable_share", "uplift"]
        columns += ["storage_receives", "flexible_loads_pay", "lost_load"]
        return table_of(self._plain["patterns"], columns).set_index("bids")

    @property
    def retailers(self) -> pd.DataFrame:
        """By way of bidding and name: admission, energy and revenue."""
        rows = [row | {"bids": pattern["bids"]} for pattern in self._plain["patterns"] for row in pattern["retailers"]]
        columns = ["bids", "name", "admitted", "energy_mwh", "available_mwh", "revenue", "required_revenue", "uplift"]
        return table_of(rows, columns).set_index(["bids", "name"])

    @property
    def prices(self) -> pd.DataFrame:
        """By time and way of bidding: the lowest, mean and highest DLMP."""
        return tidy(self._plain["patterns"], ["dlmp_min", "dlmp_mean", "dlmp_max"], self.periods, self.totals.index)

    def summary(self) -> str:
        """The text that the command line prints."""
        return _core.comparison_summary(self._plain)

    def write(self, folder: FilePath, *, report: bool = True) -> None:
        """Writes what ``compare --out`` writes."""
        _core.write_comparison(self._plain, folder, report)

    def plot_prices(self, ax: "Axes | None" = None) -> "Axes":
        """The mean DLMP under each way of bidding."""
        plot = plots.PeriodPlot(ax, self._plain["periods"], "Mean DLMP", plots.price_title(self.currency))
        colours = {"lowest": plots.GREEN, "highest": plots.ORANGE, "interval": plots.BLUE}
        for pattern in self._plain["patterns"]:
            plot.steps(f"{pattern['bids'].capitalize()} bids", pattern["dlmp_mean"], colours[pattern["bids"]])
        plot.steps("Wholesale", self._plain["wholesale_price"], "black", linestyle="--")
        return plot.done()


class MarketPower(DayOutcome):
    """Market power by owner."""

    @property
    def complete(self) -> bool:
        """False if the time limit or the callback cut the work short."""
        return bool(self._plain["complete"])

    @property
    def concentration(self) -> pd.DataFrame:
        """By time: the Herfindahl-Hirschman index of what is available, and of what is sold."""
        return pd.DataFrame({key: self._plain[key] for key in ("hhi_available", "hhi_sold")}, index=self.periods)

    @property
    def owners(self) -> pd.DataFrame:
        """By owner: its retailers, energy, revenue and profit."""
        columns = ["name", "retailers", "available_mwh", "energy_mwh", "revenue", "profit", "flexible_parties"]
        return table_of(self._plain["owners"], columns).set_index("name").rename_axis("owner")

    @property
    def residual_supply(self) -> pd.DataFrame:
        """By time and owner: the residual supply index, and whether the owner is pivotal (missing if undecided)."""
        owners = self._plain["owners"]
        table = tidy(owners, ["rsi", "local_rsi"], self.periods, self.owners.index)
        pivotal = [
            None if t in owner["undecided_periods"] else t in owner["pivotal_periods"]
            for t in range(len(self.periods))
            for owner in owners
        ]
        return table.assign(pivotal=pd.array(pivotal, dtype="boolean"))

    @property
    def gains(self) -> pd.DataFrame:
        """A row for each owner, deviation weight and strategy: the most that it was found to gain."""
        moves = ["owner", "deviation_weight", "strategy", "retailers", "amount", "largest_tried"]
        return table_of(self._plain["gains"], [*moves, "gain", "cost_to_loads", "gap"])

    @property
    def identical_intervals(self) -> list[list[str]]:
        """Groups of retailers whose intervals are the same in every period."""
        return [list(group) for group in self._plain["identical_intervals"]]

    def summary(self) -> str:
        """The text that the command line prints."""
        return _core.power_summary(self._plain)

    def write(self, folder: FilePath, *, report: bool = True) -> None:
        """Writes what ``power --out`` writes."""
        _core.write_market_power(self._plain, folder, report)

    def plot_concentration(self, ax: "Axes | None" = None) -> "Axes":
        """The Herfindahl-Hirschman index by period."""
        plot = plots.PeriodPlot(ax, self._plain["periods"], "Concentration among owners", "HHI (0 to 10,000)")
        plot.steps("Of what is available", self._plain["hhi_available"], plots.BLUE)
        plot.steps("Of what is sold", self._plain["hhi_sold"], plots.ORANGE)
        return plot.done()
