"""Jobs that release the GIL, run side by side."""

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeAlias, TypeVar

_Answer = TypeVar("_Answer")
Job: TypeAlias = Callable[[Callable[[], bool]], _Answer]
"""It is given a function that says whether its answer is still wanted."""

# So that no thread is idle while one slow job holds up the answers behind it.
_JOBS_AHEAD_FOR_A_THREAD = 4


def in_order(jobs: Iterator[Job[_Answer]], threads: int) -> Generator[_Answer, None, None]:
    """Yields each job's answer. What a job raises, or ``jobs`` in its place, is raised after the answers before it."""
    has_ended = threading.Event()
    waiting: deque[Future[_Answer]] = deque()
    pool = ThreadPoolExecutor(threads)

    def is_wanted() -> bool:
        return not has_ended.is_set()

    def start_next() -> bool:
        try:
            job = next(jobs, None)
        except Exception as error:
            waiting.append(Future())
            waiting[-1].set_exception(error)
            return False
        if job is not None:
            waiting.append(pool.submit(job, is_wanted))
        return job is not None

    try:
        while start_next():
            if len(waiting) >= threads * _JOBS_AHEAD_FOR_A_THREAD:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        has_ended.set()
        pool.shutdown(cancel_futures=True)
