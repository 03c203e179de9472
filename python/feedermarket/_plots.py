"""Drawing with matplotlib, which is imported only when a plot is asked for."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# From Okabe and Ito's palette, as in the report.
BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, GREY = (
    *("#0072b2", "#e69f00", "#009e73", "#d55e00"),
    *("#56b4e9", "#cc79a7", "#a6adb4"),
)


def _text(typed: str) -> str:
    """A dollar sign would otherwise start mathematics."""
    return typed.replace("$", r"\$")


def price_title(currency: str) -> str:
    return f"Price ({currency}/MWh)" if currency else "Price (per MWh)"


class PeriodPlot:
    """Axes over a day's periods, on which a value holds for its whole period."""

    def __init__(self, ax: "Axes | None", labels: Sequence[str], title: str, y_title: str) -> None:
        import matplotlib.pyplot as plt

        self.ax = ax or plt.subplots(figsize=(8, 4), layout="constrained")[1]
        self.edges = np.arange(len(labels) + 1)
        self.piles = np.zeros((2, len(labels)))
        ticks = range(0, len(labels), max(1, len(labels) // 6))
        one_day = len({label[:11] for label in labels}) == 1 and len(labels[0]) >= 16
        self.ax.set_xticks(ticks, [_text(labels[k][11:16] if one_day else labels[k]) for k in ticks])
        self.ax.set(title=_text(title), xlabel="Period", ylabel=_text(y_title), xlim=(0, len(labels)))

    def steps(self, label: str, values: ArrayLike, colour: str, **style: Any) -> None:
        self.ax.stairs(values, self.edges, baseline=None, label=_text(label), color=colour, linewidth=1.5, **style)

    def band(self, label: str, low: ArrayLike, high: ArrayLike, colour: str, alpha: float = 0.35) -> None:
        patch = self.ax.stairs(high, self.edges, baseline=low, label=_text(label), color=colour, fill=True, alpha=alpha)
        if alpha < 1:
            patch.sticky_edges.y.clear()
            patch.set(linewidth=1, edgecolor=colour)

    def stack(self, label: str, values: ArrayLike, colour: str) -> None:
        """Positive and negative parts pile up apart. A part that is zero throughout is left out."""
        amounts = np.asarray(values, dtype=float)
        if not amounts.any():
            return
        low = np.where(amounts < 0, self.piles[1], self.piles[0])
        self.band(label, low, low + amounts, colour, alpha=1)
        self.piles += [np.maximum(amounts, 0), np.minimum(amounts, 0)]

    def done(self) -> "Axes":
        self.ax.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
        return self.ax
