"""One market day, as plain objects that can be built, changed, copied and pickled.

The names and defaults are those of the case file. A member typed ``Values`` takes one number for all periods, or one
for each. Nothing is checked until the case is used.
"""

import copy
import datetime
import json
from collections.abc import Mapping, Sequence
from dataclasses import MISSING, dataclass, field
from functools import cache
from math import inf
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
import pandas as pd

from . import _core
from ._plain import (
    FilePath,
    Plain,
    Values,
    bus_id,
    check_columns,
    fields,
    filled_rows,
    label,
    minutes_between,
    numbers,
    time_index,
)
from .errors import InputError
from .network import Network

_MOST_PERIODS_WITHOUT_STEP = 25


@dataclass(eq=False, slots=True)
class Substation:
    """The wholesale price, and the limits at each root. Without ``v_pu``, each root keeps the network's voltage."""

    price: Values
    import_max_mw: Values = inf
    export_max_mw: Values = inf
    q_min_mvar: Values = -inf
    q_max_mvar: Values = inf
    v_pu: Values | None = None


@dataclass(eq=False, slots=True)
class Load:
    """Replaces the network's load at one bus. ``Case.load_scale`` does not apply to it."""

    bus: str | int
    p_mw: Values
    q_mvar: Values = 0.0


@dataclass(eq=False, slots=True)
class Capacitor:
    """Reactive supply, continuous from 0."""

    bus: str | int
    q_max_mvar: Values


def _rows_of(cls: Any, offers: pd.DataFrame, series: Mapping[str, pd.DataFrame]) -> list[Plain]:
    offers = offers.reset_index() if offers.index.name == "name" else offers
    needed = [member.name for member in fields(cls) if member.default is MISSING]
    check_columns([*offers.columns, *series], [member.name for member in fields(cls)], needed, "offers")
    for key, table in series.items():
        check_columns(table.columns, [str(name) for name in offers["name"]], [], key)
    rows = filled_rows(offers)
    for number, row in enumerate(rows, start=1):
        row.update({key: table[row["name"]] for key, table in series.items() if row.get("name") in table})
        check_columns(row, list(row), needed, f"offers, row {number}")
        row["name"] = str(row["name"])
    return rows


@dataclass(eq=False, slots=True)
class Retailer:
    """An offer. ``bid_max`` defaults to ``bid_min``. ``availability``, a share of capacity, defaults to 1 unless
    ``kind`` is "pv" or "wind"."""

    name: str
    bus: str | int
    capacity_mw: float
    bid_min: Values
    bid_max: Values | None = None
    availability: Values | None = None
    min_revenue: float = 0.0
    min_unit_revenue: Values = 0.0
    q_min_mvar: Values = 0.0
    q_max_mvar: Values = 0.0
    kind: str = ""
    owner: str = ""
    admission: Literal["auto", "always", "never"] = "auto"
    source: str = field(default="", repr=False)

    @classmethod
    def from_table(cls, offers: pd.DataFrame, **series: pd.DataFrame) -> list[Self]:
        """A retailer for each row of ``offers``, whose columns are this class's members.

        Each keyword gives a member that varies, as a table with a row for each period and a column for each retailer
        that it concerns: ``Retailer.from_table(offers, availability=profiles)``.
        """
        return [cls(**row) for row in _rows_of(cls, offers, series)]


@dataclass(eq=False, slots=True)
class Storage:
    """A battery, or with ``use_mw`` and no discharge, a heat pump and its tank. ``discharge_mw`` defaults to
    ``charge_mw``, ``initial_mwh`` to half the capacity, and ``final_mwh`` to ``initial_mwh``."""

    name: str
    bus: str | int
    capacity_mwh: float
    charge_mw: Values
    discharge_mw: Values | None = None
    charge_efficiency: float = 1.0
    discharge_efficiency: float = 1.0
    initial_mwh: float | None = None
    final_mwh: float | None = None
    min_mwh: Values = 0.0
    loss_per_hour: float = 0.0
    use_mw: Values = 0.0
    cycle_cost: float = 0.0
    q_min_mvar: Values = 0.0
    q_max_mvar: Values = 0.0
    owner: str = ""
    source: str = field(default="", repr=False)

    @classmethod
    def from_table(cls, offers: pd.DataFrame, **series: pd.DataFrame) -> list[Self]:
        """One for each row, as :meth:`Retailer.from_table` makes retailers."""
        return [cls(**row) for row in _rows_of(cls, offers, series)]


@dataclass(eq=False, slots=True)
class FlexibleLoad:
    """A load that follows prices. A MWh is worth ``bid`` to it. With ``energy_mwh`` it takes just that in a day."""

    name: str
    bus: str | int
    max_mw: Values
    min_mw: Values = 0.0
    bid: Values = 0.0
    energy_mwh: float | None = None
    owner: str = ""
    source: str = field(default="", repr=False)

    @classmethod
    def from_table(cls, offers: pd.DataFrame, **series: pd.DataFrame) -> list[Self]:
        """One for each row, as :meth:`Retailer.from_table` makes retailers."""
        return [cls(**row) for row in _rows_of(cls, offers, series)]


@dataclass(eq=False, slots=True)
class LineSchedule:
    """What changes through the day on the lines between two buses. None keeps the network's value."""

    from_bus: str | int
    to_bus: str | int
    p_max_mw: Values | None = None
    q_max_mvar: Values | None = None
    s_max_mva: Values | None = None
    i_max_ka: Values | None = None
    tap: Values | None = None

    def _to_plain(self, labels: Sequence[str]) -> Plain:
        ends = {"from": bus_id(self.from_bus), "to": bus_id(self.to_bus)}
        return _members(self, labels, f"line {ends['from']}-{ends['to']}: ") | ends

    @classmethod
    def _from_plain(cls, plain: Plain) -> Self:
        members = _compact(plain)
        return cls(members.pop("from"), members.pop("to"), **members)


@dataclass(eq=False, slots=True)
class ObjectiveTerms:
    """What the operator weighs besides the cost of generation."""

    carbon_price: float = 0.0
    carbon_t_per_mwh: Values = 0.0
    carbon_in_dispatch: bool = False
    deviation_weight: float = 1.0


@dataclass(eq=False, slots=True)
class MisdpSettings:
    """For ``method="misdp"``."""

    duality_gap: float = 1.0
    big_m: float = 1000.0
    literal_dual: bool = False
    semidefinite_blocks: bool = True
    start_from_search: bool = True


@dataclass(eq=False, slots=True)
class MarketRules:
    """The limits on bids, the most that one retailer is paid on the side in a day (None for no uplift), and the cost of
    a MWh that is cut (None if nothing may be)."""

    bid_floor: float = -inf
    bid_cap: float = inf
    uplift_max: float | None = None
    lost_load_price: float | None = None


@cache
def _names_of(cls: type) -> tuple[list[str], list[str]]:
    """Of its members, and of those that are series."""
    members = fields(cls)
    return [m.name for m in members], [m.name for m in members if m.type in (Values, Values | None)]


def _members(record: Any, labels: Sequence[str], place: str) -> Plain:
    cls: type = type(record)
    names, series = _names_of(cls)
    plain = {name: value for name in names if (value := getattr(record, name)) is not None}
    for name in series:
        if type(plain.get(name, 0.0)) is not float:
            plain[name] = numbers(plain[name], labels, place + name)
    if "bus" in names:
        plain["bus"] = bus_id(record.bus)
    return plain


def _offer(retailer: Retailer, labels: Sequence[str]) -> Plain:
    plain = _members(retailer, labels, f"retailer {retailer.name}: ")
    if retailer.availability is None and retailer.kind in ("pv", "wind"):
        raise InputError(f"retailer {retailer.name}: a {retailer.kind} retailer needs an availability; give one")
    return {"bid_max": plain.get("bid_min")} | plain


def _compact(plain: Plain) -> Plain:
    """A series of one value becomes that number, and one of none becomes None."""
    short = {key: value for key, value in plain.items() if isinstance(value, np.ndarray) and value.size < 2}
    return plain | {key: value.item() if value.size else None for key, value in short.items()}


@dataclass(eq=False, repr=False, slots=True)
class Case:
    """One market day.

    ``periods`` are labels or time stamps. Without them, they are the time stamps of the substation's price, or else
    clock times from 00:00, one for each price. ``step_minutes`` defaults to the stamps' step, or else 60.
    """

    network: Network
    substation: Substation
    retailers: list[Retailer] = field(default_factory=list)
    capacitors: list[Capacitor] = field(default_factory=list)
    loads: list[Load] = field(default_factory=list)
    load_scale: Values = 1.0
    generation_scale: Values = 1.0
    v_min_pu: Values | None = None
    v_max_pu: Values | None = None
    periods: Sequence[object] | None = None
    step_minutes: float | None = None
    name: str = ""
    currency: str = ""
    objective: ObjectiveTerms = field(default_factory=ObjectiveTerms)
    misdp: MisdpSettings = field(default_factory=MisdpSettings)
    forbid_identical_intervals: bool = False
    origin: Plain = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    market: MarketRules = field(default_factory=MarketRules)
    storage: list[Storage] = field(default_factory=list)
    flexible_loads: list[FlexibleLoad] = field(default_factory=list)
    line_schedules: list[LineSchedule] = field(default_factory=list)
    taps: Literal["fixed", "scheduled"] = "fixed"

    def retailer(self, name: str) -> Retailer:
        """The retailer of that name, to read or change."""
        for retailer in self.retailers:
            if retailer.name == name:
                return retailer
        raise InputError(f"there is no retailer {name}; there are {', '.join(r.name for r in self.retailers[:20])}")

    def copy(self) -> Self:
        """A copy that shares nothing with this case."""
        return copy.deepcopy(self)

    def write(self, file: FilePath) -> None:
        """Checks the case and saves it as one ``.json`` file, which :func:`load_case` and every command take."""
        _core.write_case(self._to_plain(), file)

    def __repr__(self) -> str:
        sizes = f"{len(self.network.buses)} buses, {len(self.retailers)} retailers, {len(self._labels())} periods"
        return f"<Case {self.name!r}: {sizes}>"

    def _labels(self) -> list[str]:
        price: Any = self.substation.price
        if self.periods is not None:
            return [period if type(period) is str else label(period) for period in self.periods]
        if isinstance(price, pd.Series) and isinstance(price.index, pd.DatetimeIndex):
            return [label(stamp) for stamp in price.index.sort_values()]
        starts = [round(k * (self.step_minutes or 60)) for k in range(np.size(price))]
        return [f"{minute // 60:02}:{minute % 60:02}" for minute in starts]

    def _step_minutes(self, labels: Sequence[str]) -> float:
        times = time_index(labels)
        if not isinstance(times, pd.DatetimeIndex) or len(times) < 2:
            if self.step_minutes is None and len(labels) > _MOST_PERIODS_WITHOUT_STEP:
                raise InputError(f"{len(labels)} periods have no time stamps; give their length as step_minutes")
            return 60.0 if self.step_minutes is None else self.step_minutes
        steps = minutes_between(tuple(labels))
        step = float(steps.min()) if self.step_minutes is None else self.step_minutes
        if (steps != step).any():
            k = int(np.argmax(steps != step))
            raise InputError(f"{labels[k + 1]} does not follow {labels[k]} by {step:g} minutes; give every period")
        return step

    def _to_plain(self) -> Plain:
        labels = self._labels()
        return _members(self, labels, "") | {
            "periods": labels,
            "step_minutes": self._step_minutes(labels),
            "network": self.network._to_plain(),
            "substation": _members(self.substation, labels, "substation."),
            "objective": _members(self.objective, labels, "objective."),
            "misdp": _members(self.misdp, labels, "misdp."),
            "market": _members(self.market, labels, "market."),
            "retailers": [_offer(retailer, labels) for retailer in self.retailers],
            "capacitors": [_members(bank, labels, f"capacitor at bus {bank.bus}: ") for bank in self.capacitors],
            "loads": [_members(load, labels, f"load at bus {load.bus}: ") for load in self.loads],
            "storage": [_members(store, labels, f"storage {store.name}: ") for store in self.storage],
            "flexible_loads": [_members(load, labels, f"flexible_load {load.name}: ") for load in self.flexible_loads],
            "line_schedules": [schedule._to_plain(labels) for schedule in self.line_schedules],
        }

    @classmethod
    def _from_plain(cls, plain: Plain) -> Self:
        parts: Plain = {
            "network": Network._from_plain(plain["network"]),
            "substation": Substation(**_compact(plain["substation"])),
            "objective": ObjectiveTerms(**_compact(plain["objective"])),
            "misdp": MisdpSettings(**plain["misdp"]),
            "market": MarketRules(**plain["market"]),
            "retailers": [Retailer(**_compact(retailer)) for retailer in plain["retailers"]],
            "capacitors": [Capacitor(**_compact(bank)) for bank in plain["capacitors"]],
            "loads": [Load(**_compact(load)) for load in plain["loads"]],
            "storage": [Storage(**_compact(store)) for store in plain["storage"]],
            "flexible_loads": [FlexibleLoad(**_compact(load)) for load in plain["flexible_loads"]],
            "line_schedules": [LineSchedule._from_plain(schedule) for schedule in plain["line_schedules"]],
        }
        return cls(**_compact(plain) | parts)


def _toml(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(np.asarray(value).tolist()).replace("Infinity", "inf")


def overrides_text(overrides: Mapping[str, object] | None) -> list[str]:
    """As ``--set`` takes them."""
    return [f"{key}={_toml(value)}" for key, value in (overrides or {}).items()]


def load_case(
    path: FilePath, *, date: str | datetime.date | None = None, overrides: Mapping[str, object] | None = None
) -> Case:
    """Reads a TOML case file, or a saved case such as a result's ``case.json``. ``date`` picks the market day, and
    ``overrides`` are as ``--set``: ``{"objective.carbon_price": 80}``."""
    day = date.strftime("%Y-%m-%d") if isinstance(date, datetime.date) else date or ""
    return Case._from_plain(_core.load_case(path, day, overrides_text(overrides)))


def example_names() -> list[str]:
    """The built-in examples. The first is the default."""
    return _core.example_names()


def example(name: str | None = None) -> Case:
    """A built-in example."""
    return Case._from_plain(_core.example_case(name or example_names()[0]))


def write_example(folder: FilePath, name: str | None = None) -> Path:
    """Writes a built-in example's files, and returns the path of its case file."""
    _core.write_example(name or example_names()[0], folder)
    return Path(folder, "case.toml")
