"""Spreads a study's days over a Dask cluster. The case's files travel with the tasks, so workers need no disk."""

import atexit
import itertools
import threading
import uuid
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from . import _core
from ._plain import Plain
from .errors import InputError

_TASKS_PER_THREAD = 4
_FEWEST_TASKS_QUEUED = 64  # Enough for an adaptive cluster to see that it should grow.


@dataclass(frozen=True, repr=False)
class _Parcel:
    """All that a worker needs."""

    token: str
    files: dict[str, bytes]  # Compressed.
    case_name: str
    options: Plain
    fingerprint: str


# A worker parses the files once, and keeps the latest study only.
_parsed: dict[str, _core.StudyWorker] = {}
_parsing = threading.Lock()
atexit.register(_parsed.clear)


def _deliver(parcel: _Parcel) -> _Parcel:
    """Unlike scattered data, a task's result can be made again when the worker that holds it dies."""
    return parcel


def _clear(parcel: _Parcel, run: int) -> tuple[int, bytes]:
    with _parsing:
        if parcel.token not in _parsed:
            files = {name: zlib.decompress(packed) for name, packed in parcel.files.items()}
            fresh = _core.StudyWorker(files, parcel.case_name, parcel.options)
            if fresh.fingerprint() != parcel.fingerprint:
                raise InputError(f"a worker, with feedermarket {_core.version}, plans another study; use one version")
            _parsed.clear()
            _parsed[parcel.token] = fresh
        worker = _parsed[parcel.token]
    return run, worker.clear(run)


def run_on_cluster(
    client: Any, coordinator: _core.StudyCoordinator, options: Plain, go_on: Callable[[int, int], bool]
) -> None:
    """Clears what the coordinator lacks. Only a window of tasks is out at a time, so that memory stays small."""
    from distributed import as_completed

    state = coordinator.state()
    done = state["runs"] - len(state["pending"])
    if not go_on(done, state["runs"]) or not state["pending"]:
        return
    files = {name: zlib.compress(content) for name, content in state["files"].items()}
    parcel = _Parcel(uuid.uuid4().hex, files, state["case_name"], options, state["fingerprint"])
    shared = client.submit(_deliver, parcel, key=f"feedermarket-case-{parcel.token}")
    tasks = (
        client.submit(_clear, shared, run, key=(f"feedermarket-day-{parcel.token}", run)) for run in state["pending"]
    )
    window = max(_FEWEST_TASKS_QUEUED, _TASKS_PER_THREAD * sum(client.nthreads().values()))
    waiting = set(itertools.islice(tasks, window))
    finished = as_completed(waiting, loop=client.loop)  # type: ignore[no-untyped-call]
    try:
        for future in finished:
            coordinator.add(*future.result())
            waiting.remove(future)
            done += 1
            if not go_on(done, state["runs"]):
                return
            for task in itertools.islice(tasks, 1):
                waiting.add(task)
                finished.add(task)  # type: ignore[no-untyped-call]
    finally:
        client.cancel([shared, *waiting])
