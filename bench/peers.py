"""A day's lower level, at the lowest bids, as cone programs for Clarabel and ECOS."""

import json
import math
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import clarabel
import ecos
import numpy as np
from scipy import sparse

BIN = Path(__file__).resolve().parents[1] / "build" / "bin"
TOLERANCE = 1e-8
VOLTAGE, PLANE, DISC = range(3)

Terms = list[tuple[int, float]]


def dump_day(case: Path, date: str | None = None) -> dict[str, Any]:
    """The day as the kernel gets it, but with every limit."""
    command = [str(BIN / "dump_day"), str(case), *([date] if date else [])]
    day: dict[str, Any] = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return day


class Block:
    """Affine expressions, kept as the rows of `constant - matrix @ x`."""

    def __init__(self) -> None:
        self.entries: list[tuple[int, int, float]] = []
        self.constants: list[float] = []
        self.first_column = 0  # added to the columns of new rows

    def add(self, terms: Terms, constant: float = 0.0) -> None:
        self.entries += [(len(self.constants), self.first_column + k, -value) for k, value in terms if value]
        self.constants.append(constant)

    def matrix(self, columns: int) -> Any:
        rows, indices, values = np.array(self.entries).reshape(-1, 3).T
        return sparse.csc_matrix((values, (rows.astype(int), indices.astype(int))), (len(self.constants), columns))


class ConeProgram:
    """Some periods, side by side. In each, node j has the unknowns P, Q, l and v at 4 j; the injections follow."""

    def __init__(self, day: dict[str, Any], periods: list[dict[str, Any]]) -> None:
        self.zero, self.positive, self.conic = Block(), Block(), Block()
        self.cone_sizes: list[int] = []
        self.costs: list[float] = []
        self.fixed_cost = 0.0
        for period in periods:
            self._count_columns_from(len(self.costs))
            self._add_period(day, period)
        self._count_columns_from(0)
        for reservoir in day["reservoirs"]:
            self._add_reservoir(day, reservoir)

    def _count_columns_from(self, first_column: int) -> None:
        for block in self.zero, self.positive, self.conic:
            block.first_column = first_column

    def _add_reservoir(self, day: dict[str, Any], reservoir: dict[str, Any]) -> None:
        """In each period it has a share of filling, a share of draining and an energy, and otherwise it rests."""
        first_injection, hours = 4 * len(day["nodes"]), day["hours"]
        period_size = first_injection + len(day["injections"])
        carried: Terms = []
        for t, (modes, least_mwh, most_mwh) in enumerate(reservoir["periods"]):
            (supply_mw, inflow_mw, cost), fill, drain = modes[0], *(np.subtract(mode, modes[0]) for mode in modes[1:])
            injection = t * period_size + first_injection + reservoir["injection"]
            filling, draining, energy = range(len(self.costs), len(self.costs) + 3)
            self.costs[injection] = 0
            self.costs += [fill[2], drain[2], 0]
            self.fixed_cost += cost
            self.zero.add([(filling, fill[0]), (draining, drain[0]), (injection, -1)], supply_mw)
            given_mwh = hours * inflow_mw + (reservoir["kept"] * reservoir["initial_mwh"] if t == 0 else 0)
            self.zero.add([*carried, (filling, hours * fill[1]), (draining, hours * drain[1]), (energy, -1)], given_mwh)
            self.positive.add([(filling, 1)])
            self.positive.add([(draining, 1)])
            self.positive.add([(filling, -1), (draining, -1)], 1)
            self._add_range(energy, least_mwh, most_mwh)
            carried = [(energy, reservoir["kept"])]

    def _add_range(self, column: int, low: float, high: float) -> None:
        if low == high:
            self.zero.add([(column, 1)], -low)
        else:
            self.positive.add([(column, 1)], -low)
            self.positive.add([(column, -1)], high)

    def _add_period(self, day: dict[str, Any], period: dict[str, Any]) -> None:
        first_injection = 4 * len(day["nodes"])
        self.costs += [0.0] * first_injection + period["cost"]
        self._add_network(day, period)
        for k, (low, high) in enumerate(zip(period["low"], period["high"], strict=True), first_injection):
            self._add_range(k, low, high)
        for limit, most in zip(day["limits"], period["max"], strict=True):
            if math.isfinite(most):
                self._add_limit(day, limit, most)

    def _add_cone(self, *rows: tuple[Terms, float]) -> None:
        self.cone_sizes.append(len(rows))
        for terms, constant in rows:
            self.conic.add(terms, constant)

    def _add_network(self, day: dict[str, Any], period: dict[str, Any]) -> None:
        supply: list[tuple[Terms, Terms]] = [([], []) for _ in day["nodes"]]
        for k, (j, reactive) in enumerate(day["injections"], 4 * len(supply)):
            supply[j][reactive].append((k, 1))
        for j, (parent, r, x, ratio, g, b, root_v, scale) in reversed(list(enumerate(day["nodes"]))):
            p, q, current, v = range(4 * j, 4 * j + 4)
            self.zero.add([(p, 1), (current, -r), (v, -g), *supply[j][0]], -period["demand_p"][j])
            self.zero.add([(q, 1), (current, -x), (v, b), *supply[j][1]], -period["demand_q"][j])
            if parent < 0:
                self.costs[self.zero.first_column + p] = period["price"]
                self.zero.add([(v, 1)], -root_v)
                self.zero.add([(current, 1)])
                continue
            supply[parent][0].append((p, -1))
            supply[parent][1].append((q, -1))
            u = 4 * parent + 3
            self.zero.add([(u, ratio), (v, -1), (p, -2 * r), (q, -2 * x), (current, r * r + x * x)])
            # Scaled by the line's flow, without which the peers lose digits on low-voltage feeders.
            self._add_cone(
                ([(current, scale**-2), (u, ratio)], 0),
                ([(current, scale**-2), (u, -ratio)], 0),
                ([(p, 2 / scale)], 0),
                ([(q, 2 / scale)], 0),
            )

    def _add_limit(self, day: dict[str, Any], limit: list[Any], most: float) -> None:
        j, shape, sign, first, second = limit
        parent, ratio = day["nodes"][j][0], day["nodes"][j][3]
        p, q, current, v = range(4 * j, 4 * j + 4)

        def terms(form: list[float], factor: float = 1) -> Terms:
            own = [(p, factor * form[0]), (q, factor * form[1]), (current, factor * form[2])]
            return [*own, (4 * parent + 3, factor * ratio * form[3])]

        if shape == DISC:
            self._add_cone(([], most), (terms(first), 0), (terms(second), 0))
        else:
            self.positive.add([(v, -sign)] if shape == VOLTAGE else terms(first, -1), most)

    def by_clarabel(self) -> tuple[float, float]:
        """Seconds for set-up and solve, and the cost for an hour."""
        size, blocks = len(self.costs), (self.zero, self.positive, self.conic)
        matrix = sparse.vstack([block.matrix(size) for block in blocks], format="csc")
        constants = np.concatenate([block.constants for block in blocks])
        cones = [clarabel.ZeroConeT(len(self.zero.constants)), clarabel.NonnegativeConeT(len(self.positive.constants))]
        cones += [clarabel.SecondOrderConeT(rows) for rows in self.cone_sizes]
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_threads = False, 1
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = TOLERANCE
        no_quadratic, costs = sparse.csc_matrix((size, size)), np.array(self.costs, float)
        start = time.perf_counter()
        solution = clarabel.DefaultSolver(no_quadratic, costs, matrix, constants, cones, settings).solve()
        return time.perf_counter() - start, solution.obj_val + self.fixed_cost

    def by_ecos(self) -> tuple[float, float]:
        """Likewise, by ECOS's own clock."""
        size = len(self.costs)
        info = ecos.solve(
            np.array(self.costs, float),
            sparse.vstack([self.positive.matrix(size), self.conic.matrix(size)], format="csc"),
            np.array(self.positive.constants + self.conic.constants, float),
            {"l": len(self.positive.constants), "q": self.cone_sizes},
            self.zero.matrix(size),
            np.array(self.zero.constants, float),
            verbose=False,
            abstol=TOLERANCE,
            reltol=TOLERANCE,
            feastol=TOLERANCE,
        )["info"]
        return info["timing"]["tsetup"] + info["timing"]["tsolve"], info["pcost"] + self.fixed_cost


@dataclass
class PeerDay:
    """A day on one thread, period by period unless stores tie them, without the time to build the models."""

    clarabel_seconds: float
    ecos_seconds: float
    cost: float  # Clarabel's, to show that the peers solve the same problem

    @property
    def faster_seconds(self) -> float:
        return min(self.clarabel_seconds, self.ecos_seconds)


def time_peers(case: Path, date: str | None = None) -> PeerDay:
    day = dump_day(case, date)
    total = PeerDay(0.0, 0.0, 0.0)
    for periods in [day["periods"]] if day["reservoirs"] else [[period] for period in day["periods"]]:
        program = ConeProgram(day, periods)
        seconds, cost = program.by_clarabel()
        total.clarabel_seconds += seconds
        total.cost += day["hours"] * cost
        total.ecos_seconds += program.by_ecos()[0]
    return total
