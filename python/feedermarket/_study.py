"""Studies: many days and scenarios, on this machine or a Dask cluster."""

import datetime
import tempfile
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import pandas as pd

from . import _core
from ._cluster import run_on_cluster
from ._outcome import Outcome
from ._plain import FilePath, Plain
from .case import Case, overrides_text
from .errors import InputError, MarketWarning
from .market import _options

if TYPE_CHECKING:
    from distributed import Client

_INDEX_OF_TABLE = {
    "days": ["scenario", "draw", "date"],
    "retailer_days": ["scenario", "draw", "date", "name"],
    "scenarios": ["scenario"],
    "yearly_retailers": ["scenario", "year", "name"],
    "yearly_buses": ["scenario", "year", "bus"],
    "yearly_limits": ["scenario", "year", "limit"],
    "yearly_easings": ["scenario", "year", "limit"],
    "flexible_days": ["scenario", "draw", "date", "name"],
    "yearly_flexible": ["scenario", "year", "name"],
}
_TEXT_COLUMNS = ["name", "bus", "limit", "status", "reason", "settings", "clear_with", "unit", "worth_unit"]


class Study(Outcome):
    """A finished study. Its tables are those that ``study --out`` writes."""

    def _table(self, name: str) -> pd.DataFrame:
        return self._plain["tables"][name].copy()

    @property
    def days(self) -> pd.DataFrame:
        """By scenario, draw and date: the status, total and gap, or the reason why the day failed."""
        return self._table("days")

    @property
    def retailer_days(self) -> pd.DataFrame:
        """By scenario, draw, date and name: admission, energy and revenue."""
        return self._table("retailer_days")

    @property
    def scenarios(self) -> pd.DataFrame:
        """By scenario: its settings, its sums and the spread of its gaps."""
        return self._table("scenarios")

    @property
    def retailers(self) -> pd.DataFrame:
        """By scenario, year and name: energy, curtailment by cause, revenue, and the chance of being left out."""
        return self._table("yearly_retailers")

    @property
    def buses(self) -> pd.DataFrame:
        """By scenario, year and bus: load, the mean price and its parts, and the range of voltage."""
        return self._table("yearly_buses")

    @property
    def limits(self) -> pd.DataFrame:
        """By scenario, year and limit: the hours that it binds, and its shadow price summed over them."""
        return self._table("yearly_limits")

    @property
    def easings(self) -> pd.DataFrame:
        """By scenario, year and limit: what easing it by one step saves."""
        return self._table("yearly_easings")

    @property
    def flexible_days(self) -> pd.DataFrame:
        """By scenario, draw, date and name: what each store and flexible load takes, supplies and receives."""
        return self._table("flexible_days")

    @property
    def flexible(self) -> pd.DataFrame:
        """By scenario, year and name: the same, summed."""
        return self._table("yearly_flexible")

    def summary(self) -> str:
        """The text that the command line prints."""
        return str(self._plain["summary"])


def _read_table(path: Path, index: list[str]) -> pd.DataFrame:
    def text(cell: str) -> str:
        return cell[1:] if cell.startswith(("'=", "'+", "'-", "'@")) else cell

    table = pd.read_csv(path, converters=dict.fromkeys(_TEXT_COLUMNS, text), float_precision="round_trip")
    if "date" in table:
        table["date"] = pd.to_datetime(table["date"])
    return table.set_index(index)


def _day(day: str | datetime.date | None) -> str:
    return day.strftime("%Y-%m-%d") if isinstance(day, datetime.date) else day or ""


def _sweep(key: str, values: Iterable[object]) -> str:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"sweeps: {key} is {values!r}; give a list of values")
    return f"{key}=" + ",".join(overrides_text({"": value})[0][1:] for value in values)


def study(
    case: Case | FilePath,
    *,
    start: str | datetime.date | None = None,
    end: str | datetime.date | None = None,
    overrides: Mapping[str, object] | None = None,
    sweeps: Mapping[str, Iterable[object]] | None = None,
    draws: int = 0,
    bids: Literal["interval", "lowest", "highest"] = "interval",
    conditions: bool = True,
    gap: float = 1e-4,
    effort: float = 1.0,
    time_limit: float | None = None,
    threads: int | None = None,
    verify: bool = False,
    out: FilePath | None = None,
    restart: bool = False,
    client: "Client | None" = None,
    on_progress: Callable[[int, int], bool | None] | None = None,
    easing: bool = True,
) -> Study:
    """Clears every day of a case under every scenario. A day that fails is recorded, with a warning.

    Args:
        case: The path of a case file, or a case, which is one day.
        start, end: The first and last days. By default, all that the series cover.
        sweeps: The values to try for keys of the case, for "bids" or for "conditions". Each combination is a
            scenario. A key that ends in ``*`` multiplies: ``{"retailer.*.capacity_mw*": [1, 1.5]}``.
        draws: How many seeded draws of the case's forecast errors to clear each day under.
        time_limit: Seconds for each day.
        verify: Audit each day, and count one with a fault as failed.
        out: A folder for the tables, the page and the journal from which an interrupted study resumes.
        restart: Discard the study that ``out`` holds.
        client: A Dask client whose workers clear the days. They need this package, but none of the files.
        on_progress: Is given the days done and the days in all. Returning False stops the study with a SolveError.
        easing: Clear a day again for each limit that binds, to measure what easing it saves.
    """
    options: Plain = {
        "start": _day(start),
        "end": _day(end),
        "overrides": overrides_text(overrides),
        "sweeps": [_sweep(key, values) for key, values in (sweeps or {}).items()],
        "draws": draws,
        "clearing": _options(conditions, gap, effort, time_limit, threads) | {"bids": bids},
        "verify": verify,
        "restart": restart,
        "report": out is not None,
        "easing": easing,
    }
    source = case._to_plain() if isinstance(case, Case) else Path(case)

    def go_on(done: int, runs: int) -> bool:
        return on_progress is None or on_progress(done, runs) is not False

    with tempfile.TemporaryDirectory(prefix="feedermarket-") as scratch:
        folder = Path(scratch if out is None else out)
        with closing(_core.StudyCoordinator(source, folder, options)) as coordinator:
            if client is None:
                coordinator.run_locally(go_on)
            else:
                run_on_cluster(client, coordinator, options, go_on)
            plain = coordinator.conclude()
            tables = {name: _read_table(folder / f"{name}.csv", index) for name, index in _INDEX_OF_TABLE.items()}
    for message in [*plain["warnings"], *(f"failed: {failure}" for failure in plain["failures"])]:
        warnings.warn(message, MarketWarning, stacklevel=2)
    return Study(plain | {"tables": tables})
