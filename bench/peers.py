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

    def add(self, terms: Terms, constant: float = 0.0) -> None:
        self.entries += [(len(self.constants), column, -value) for column, value in terms if value]
        self.constants.append(constant)

    def matrix(self, columns: int) -> Any:
        rows, indices, values = np.array(self.entries).reshape(-1, 3).T
        return sparse.csc_matrix((values, (rows.astype(int), indices.astype(int))), (len(self.constants), columns))


class ConeProgram:
    """One period. Node j has the unknowns P, Q, l and v at 4 j; the injections follow."""

    def __init__(self, day: dict[str, Any], period: dict[str, Any]) -> None:
        self.zero, self.positive, self.conic = Block(), Block(), Block()
        self.cone_sizes: list[int] = []
        first_injection = 4 * len(day["nodes"])
        self.cost = np.concatenate([np.zeros(first_injection), period["cost"]])
        self._add_network(day, period)
        for k, (low, high) in enumerate(zip(period["low"], period["high"], strict=True), first_injection):
            if low == high:
                self.zero.add([(k, 1)], -low)
            else:
                self.positive.add([(k, 1)], -low)
                self.positive.add([(k, -1)], high)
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
                self.cost[p] = period["price"]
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
        size, blocks = len(self.cost), (self.zero, self.positive, self.conic)
        matrix = sparse.vstack([block.matrix(size) for block in blocks], format="csc")
        constants = np.concatenate([block.constants for block in blocks])
        cones = [clarabel.ZeroConeT(len(self.zero.constants)), clarabel.NonnegativeConeT(len(self.positive.constants))]
        cones += [clarabel.SecondOrderConeT(rows) for rows in self.cone_sizes]
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_threads = False, 1
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = TOLERANCE
        no_quadratic = sparse.csc_matrix((size, size))
        start = time.perf_counter()
        solution = clarabel.DefaultSolver(no_quadratic, self.cost, matrix, constants, cones, settings).solve()
        return time.perf_counter() - start, solution.obj_val

    def by_ecos(self) -> tuple[float, float]:
        """Likewise, by ECOS's own clock."""
        size = len(self.cost)
        info = ecos.solve(
            self.cost,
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
        return info["timing"]["tsetup"] + info["timing"]["tsolve"], info["pcost"]


@dataclass
class PeerDay:
    """One pass over a day's periods on one thread, without the time to build the models."""

    clarabel_seconds: float
    ecos_seconds: float
    cost: float  # Clarabel's, to show that the peers solve the same problem

    @property
    def faster_seconds(self) -> float:
        return min(self.clarabel_seconds, self.ecos_seconds)


def time_peers(case: Path, date: str | None = None) -> PeerDay:
    day = dump_day(case, date)
    total = PeerDay(0.0, 0.0, 0.0)
    for period in day["periods"]:
        program = ConeProgram(day, period)
        seconds, cost = program.by_clarabel()
        total.clarabel_seconds += seconds
        total.cost += day["hours"] * cost
        total.ecos_seconds += program.by_ecos()[0]
    return total
