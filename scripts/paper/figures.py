"""The paper's Figures 3 to 7, drawn from result.json and compare.json."""

from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

Document = dict[str, Any]

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED, GREY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#777777"
PRICE = "Price (per MWh)"
HOUR = "Hour of the day"


def by_bus(result: Document, key: str) -> np.ndarray:
    return np.array([bus[key] for bus in result["buses"]])


def label_hours(axes: Axes, periods: int) -> None:
    ticks = range(0, periods, 3)
    axes.set_xticks(ticks, [str(hour) for hour in ticks])
    axes.set(xlabel=HOUR, xlim=(-0.7, periods - 0.3))


def prices(result: Document) -> Figure:
    figure, (day, peak) = plt.subplots(1, 2, figsize=(12, 4.2), width_ratios=[3, 2], layout="constrained")
    dlmp, wholesale = by_bus(result, "dlmp"), result["substation"]["price"]
    hours = np.arange(len(wholesale))
    importing = hours[np.array(result["substation"]["p_mw"]) > 1e-4]
    for hour in importing:
        label = "The substation imports" if hour == importing[0] else None
        day.axvspan(hour - 0.5, hour + 0.5, color="0.92", linewidth=0, label=label)
    day.boxplot(dlmp, positions=hours, medianprops={"color": BLUE}, flierprops={"markersize": 2}, label="DLMP by bus")
    day.plot(hours, wholesale, color=ORANGE, label="Wholesale price")
    label_hours(day, len(hours))
    day.set(ylabel=PRICE, title="Over the day")
    day.legend()

    hour, buses = int(np.argmax(wholesale)), [int(bus["id"]) for bus in result["buses"]]
    peak.plot(buses, dlmp[:, hour], "o", color=BLUE, markersize=4)
    peak.axhline(wholesale[hour], color=ORANGE)
    for retailer in result["retailers"]:
        bus = int(retailer["bus"])
        place = (bus, dlmp[buses.index(bus), hour])
        peak.plot(*place, "D", color=RED, markersize=5)
        peak.annotate(retailer["name"], place, (0, 6), textcoords="offset points", ha="center", fontsize=8)
    peak.set(xlabel="Bus", ylabel=PRICE, title=f"At {hour}:00, with the retailers marked")
    peak.margins(0.08)
    figure.suptitle("Figure 3. DLMPs in the base case")
    return figure


def bids_and_outputs(result: Document, names: list[str], title: str) -> Figure:
    size = (max(10, 3.2 * len(names)), 5.6)
    figure, grid = plt.subplots(2, len(names), figsize=size, sharex=True, sharey="row", layout="constrained")
    dlmp = {bus["id"]: bus["dlmp"] for bus in result["buses"]}
    hours = np.arange(len(result["periods"]))
    for name, (price, power) in zip(names, grid.T, strict=True):
        retailer = next(row for row in result["retailers"] if row["name"] == name)
        price.fill_between(hours, retailer["bid_min"], retailer["bid_max"], step="mid", color="0.88", label="Interval")
        price.step(hours, retailer["bid"], where="mid", color=RED, label="Bid")
        price.step(hours, dlmp[retailer["bus"]], where="mid", color=BLUE, linestyle=":", label="DLMP at its bus")
        price.set_title(name)
        power.bar(hours, retailer["p_mw"], color=GREEN, label="Output")
        power.step(hours, retailer["available_mw"], where="mid", color=GREY, label="Available")
        label_hours(power, len(hours))
    grid[0, 0].set_ylabel(PRICE)
    grid[1, 0].set_ylabel("Power (MW)")
    for axes in grid[:, 0]:
        axes.legend(loc="upper left")
    figure.suptitle(title)
    return figure


def patterns(comparison: Document) -> Figure:
    figure, axes = plt.subplots(figsize=(10, 4.5), layout="constrained")
    hours = np.arange(len(comparison["periods"]))
    styles = {
        "highest": ("Aggressive (highest bids)", RED, "-"),
        "lowest": ("Conservative (lowest bids)", ORANGE, "-"),
        "interval": ("Interval bids", BLUE, "--"),
    }
    for pattern in comparison["patterns"]:
        label, colour, line = styles[pattern["bids"]]
        axes.fill_between(hours, pattern["dlmp_min"], pattern["dlmp_max"], color=colour, alpha=0.15, linewidth=0)
        axes.plot(hours, pattern["dlmp_mean"], color=colour, linestyle=line, label=label)
    axes.plot(hours, comparison["wholesale_price"], color=GREY, linestyle=":", label="Wholesale price")
    label_hours(axes, len(hours))
    axes.set(ylabel=PRICE, title="Figure 5. The mean DLMP, and its range over the buses, under each way of bidding")
    axes.legend()
    return figure


def voltages(result: Document) -> Figure:
    figure, axes = plt.subplots(figsize=(10, 5), layout="constrained")
    squared = by_bus(result, "v_pu") ** 2
    reach = np.abs(squared - 1).max()
    hours, buses = np.arange(squared.shape[1]), [int(bus["id"]) for bus in result["buses"]]
    mesh = axes.pcolormesh(hours, buses, squared, cmap="PuOr_r", vmin=1 - reach, vmax=1 + reach)
    figure.colorbar(mesh, label="Squared voltage (pu)")
    label_hours(axes, len(hours))
    axes.set(ylabel="Bus", title="Figure 6. Voltages in the base case")
    return figure


def draw_all(base: Document, mixed: Document, comparison: Document, folder: Path) -> None:
    solar = [retailer["name"] for retailer in mixed["retailers"] if retailer["kind"] == "pv"]
    figures = {
        3: prices(base),
        4: bids_and_outputs(base, ["VG1", "WG2"], "Figure 4. Bids and outputs in the base case"),
        5: patterns(comparison),
        6: voltages(base),
        7: bids_and_outputs(mixed, solar, "Figure 7. The PV retailers in the mixed case"),
    }
    for number, figure in figures.items():
        figure.savefig(folder / f"figure{number}.png", dpi=130)
        plt.close(figure)
