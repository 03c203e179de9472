"""The commands, as functions. Each releases the GIL while it works, and Ctrl-C raises KeyboardInterrupt."""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from math import inf
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

import pandas as pd

from . import _core
from ._kept import KeptResult
from ._outcome import Outcome
from ._parallel import Job, in_order
from ._plain import FilePath, Plain, check_columns, numbers
from .analysis import Comparison, MarketPower
from .case import Case, load_case
from .errors import InputError, MarketWarning
from .network import Network
from .result import FlowResult, Result


class Progress(NamedTuple):
    """The state of a running search. ``work_done`` runs from 0 to 1."""

    best_total: float | None
    bound: float | None
    work_done: float
    clearings: int


class Fault(NamedTuple):
    """What an audit found. ``check`` is inputs, physics, limits, bids, prices, conditions or money."""

    check: str
    message: str


class AuditReport(NamedTuple):
    """The faults of a result or, if there are none, what was checked and what was taken on trust."""

    faults: list[Fault]
    checked: list[str]
    trusted: list[str]


OnProgress: TypeAlias = Callable[[Progress], bool | None]
_AnOutcome = TypeVar("_AnOutcome", bound=Outcome)


def _plain_case(case: Case | FilePath) -> Plain:
    return (case if isinstance(case, Case) else load_case(case))._to_plain()


def _options(conditions: bool, gap: float, effort: float, time_limit: float | None, threads: int | None) -> Plain:
    seconds = inf if time_limit is None else time_limit
    return {
        "conditions": conditions,
        "gap": gap,
        "effort": effort,
        "time_limit_seconds": seconds,
        "threads": threads or 0,
    }


def _watcher(on_progress: OnProgress | None) -> Callable[[Plain], bool] | None:
    if on_progress is None:
        return None
    return lambda state: (answer := on_progress(Progress(**state))) is None or bool(answer)


def _warned(outcome: _AnOutcome) -> _AnOutcome:
    for message in outcome.warnings:
        warnings.warn(message, MarketWarning, stacklevel=3)
    return outcome


def _bids_in_table(table: pd.DataFrame, labels: Sequence[str]) -> list[Plain]:
    table = table.reset_index() if "name" in table.index.names else table
    check_columns(table.columns, list(table.columns), ["time", "name", "admitted", "bid"], "bids")
    given = []
    for name, rows in table.groupby("name", sort=False):
        if rows["admitted"].nunique(dropna=False) > 1:
            raise InputError(f"bids: {name} is admitted in some periods only; admission holds for the whole day")
        bid = numbers(rows.set_index("time")["bid"], labels, f"the bid of {name}")
        given.append({"name": name, "admitted": rows["admitted"].tolist()[0], "bid": bid})
    return given


def _bids(bids: FilePath | pd.DataFrame, case: Plain) -> Plain:
    if isinstance(bids, pd.DataFrame):
        places = {retailer["name"]: k for k, retailer in enumerate(case["retailers"])}
        given = sorted(_bids_in_table(bids, case["periods"]), key=lambda row: places.get(row["name"], -1))
        return {"bids": "given", "given": given}
    if bids in ("interval", "lowest", "highest"):
        return {"bids": bids}
    if not Path(bids).exists():
        raise InputError(f'bids: "{bids}" is not interval, lowest or highest, and there is no such file')
    return {"bids": "given", "given": _core.read_bids(bids, case)}


def clear(
    case: Case | FilePath,
    *,
    bids: FilePath | pd.DataFrame = "interval",
    conditions: bool = True,
    method: Literal["search", "misdp"] = "search",
    gap: float = 1e-4,
    effort: float = 1.0,
    time_limit: float | None = None,
    threads: int | None = None,
    on_progress: OnProgress | None = None,
) -> Result:
    """Clears and settles one market day.

    Args:
        case: A case, or the path of a case file.
        bids: "interval" lets the operator choose each bid. "lowest" and "highest" fix bids at that end of their
            intervals. A table such as ``Result.bids``, or the path of a ``bids.csv``, fixes bids and admissions.
        conditions: False admits everyone not marked "never", and ignores revenue conditions.
        method: "misdp" takes bids and admissions from the single-level model, which is far slower.
        gap: Stop once the total is proven this close to the best.
        effort: Search this many times longer before leaving the gap open.
        time_limit: Seconds after which the best clearing so far is returned.
        threads: By default, one for each core.
        on_progress: Called now and then. Returning False stops the search, which returns its best so far.

    Raises:
        InputError: The case or an option is wrong.
        InfeasibleError: No clearing exists.
        SolveError: None was found.
    """
    plain = _plain_case(case)
    options = _options(conditions, gap, effort, time_limit, threads) | _bids(bids, plain) | {"method": method}
    return _warned(Result(KeptResult(_core.clear(plain, options, _watcher(on_progress)))))


def clear_many(
    cases: Iterable[Case],
    *,
    bids: FilePath | pd.DataFrame = "interval",
    conditions: bool = True,
    gap: float = 1e-4,
    effort: float = 1.0,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Iterator[Result]:
    """Clears each case as :func:`clear` would, several at a time, and yields the results in the cases' order.

    A case is read when it is taken from ``cases``, so a generator may change one case in place and yield it again.
    It is asked for a few cases ahead of the results. The error of a case is raised in its turn, and ends the iteration.

    Args:
        time_limit: For each case.
        threads: How many cases are cleared at a time. By default, one for each core.
    """
    if threads is not None and threads < 0:
        raise InputError(f"threads is {threads}; give a count, or None for every core")
    options = _options(conditions, gap, effort, time_limit, 1)

    def job_for(case: Case) -> Job[Plain]:
        plain = _plain_case(case)
        kept, own_options = _core.keep_case(plain), options | _bids(bids, plain)
        return lambda go_on: _core.clear(kept, own_options, lambda _: go_on())

    jobs = (job_for(case) for case in cases)
    with closing(in_order(jobs, threads or len(os.sched_getaffinity(0)))) as results:
        for kept in results:
            yield _warned(Result(KeptResult(kept)))


def flow(network: Network | Case | FilePath) -> FlowResult:
    """The power flow of a network, a network file or a case's network, with the network's own loads and generators."""
    network = network.network if isinstance(network, Case) else network
    plain = network._to_plain() if isinstance(network, Network) else _core.read_network(network)
    return _warned(FlowResult(_core.flow(plain)))


def _case_to_audit(case: Case | FilePath | None, result: Mapping[str, Any]) -> Plain:
    if isinstance(case, Case):
        return case._to_plain()
    if case is not None:
        return _core.load_case_as_recorded(case, result["inputs"]["origin"], result["periods"])
    own: Plain | None = result.get("cleared_case")
    if own is None:
        raise InputError("the result was stored without its case.json; give its case too")
    return own


def audit(
    result: Result | FilePath, case: Case | FilePath | None = None, *, rerun: bool = False, threads: int | None = None
) -> AuditReport:
    """Audits a result, or a folder of one, as ``feedermarket verify`` does.

    Args:
        case: The case to compare with; by default the result's own. A case file is loaded with the date and overrides
            that the result records.
        rerun: Also repeat the whole search.
    """
    if not isinstance(case, Case) and not isinstance(result, Result):
        faults, checked, trusted = _core.audit_folder(result, case or "", rerun, threads or 0)
    else:
        published = result._plain if isinstance(result, Result) else _core.read_result(result)
        faults, checked, trusted = _core.audit_result(_case_to_audit(case, published), published, rerun, threads or 0)
    return AuditReport([Fault(*fault) for fault in faults], checked, trusted)


def verify(case: Case | FilePath, result: Result | FilePath) -> list[Fault]:
    """The faults that :func:`audit` finds. The list is empty if the result is sound."""
    return audit(result, case).faults


def compare(
    case: Case | FilePath,
    *,
    conditions: bool = True,
    gap: float = 1e-4,
    effort: float = 1.0,
    time_limit: float | None = None,
    threads: int | None = None,
    on_progress: OnProgress | None = None,
) -> Comparison:
    """Clears the day under lowest, highest and interval bids. The options are those of :func:`clear`."""
    options = _options(conditions, gap, effort, time_limit, threads)
    return _warned(Comparison(_core.compare(_plain_case(case), options, _watcher(on_progress))))


def power(
    case: Case | FilePath,
    *,
    owners: Sequence[str] = (),
    most_owners: int = 10,
    deviation_weights: Sequence[float] = (),
    gap: float = 1e-4,
    effort: float = 1.0,
    time_limit: float | None = None,
    threads: int | None = None,
    on_progress: OnProgress | None = None,
) -> MarketPower:
    """Measures market power by owner.

    Args:
        owners: Whose gains to look for. By default, the ``most_owners`` that sell most.
        deviation_weights: Tried besides the case's own. By default, 0 and ten times the case's.

    The other options are those of :func:`clear`.
    """
    options = {
        "clearing": _options(True, gap, effort, time_limit, threads),
        "owners": [owners] if isinstance(owners, str) else list(owners),
        "most_owners": most_owners,
        "deviation_weights": list(deviation_weights),
    }
    return _warned(MarketPower(_core.market_power(_plain_case(case), options, _watcher(on_progress))))
