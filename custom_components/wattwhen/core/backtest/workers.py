"""Spreads jobs over the cores."""

import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from multiprocessing import get_context
from typing import TypeVar

Job = TypeVar("Job")
Result = TypeVar("Result")

# Enough that no core waits behind a slow job, and few enough that memory stays flat.
_QUEUED_PER_CORE = 5


def in_parallel(
    work: Callable[[Job], Result], jobs: Iterable[Job], cores: int | None = None
) -> Iterator[Result]:
    """Yield each job's result in order, using every core unless told how many."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # Windows can wait on at most 61 processes.
    workers = min(cores or usable or 1, 61)
    if workers == 1:
        yield from map(work, jobs)
        return
    pool = ProcessPoolExecutor(
        workers,
        # A forked worker would inherit the locks of the solver's threads.
        mp_context=get_context("spawn"),
        # Ctrl-C then ends a worker at once, and without a traceback.
        initializer=signal.signal,
        initargs=(signal.SIGINT, signal.SIG_DFL),
    )
    queued: deque[Future[Result]] = deque()
    try:
        for job in jobs:
            queued.append(pool.submit(work, job))
            if len(queued) > _QUEUED_PER_CORE * workers:
                yield queued.popleft().result()
        while queued:
            yield queued.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
