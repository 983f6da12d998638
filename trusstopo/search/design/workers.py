"""Processes for the search's tasks. What a task gives does not depend on which one does it."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager
from functools import partial
from typing import Any

from trusstopo.linalg.threads import cores
from trusstopo.models.monitor import Monitor, OutOfTime
from trusstopo.processes import work_for

MOST = 8
GRACE = 2.5  # seconds past the time limit, in which a task may still deliver
Submit = Callable[..., Callable[[], Any]]  # starts a call, and gives the function that awaits it


def _awaited(future: Future, monitor: Monitor) -> Any:
    limit = monitor.time_limit
    try:
        return future.result(None if limit is None else max(limit + GRACE - monitor.seconds, 0.0))
    except TimeoutError:
        raise OutOfTime from None
    except BrokenExecutor:  # the system ends the largest process when memory runs out
        raise MemoryError from None


@contextmanager
def workers(monitor: Monitor) -> Iterator[Submit]:
    """Under a time limit even one core gets a process, since only that can be stopped anywhere."""
    if cores() == 1 and monitor.time_limit is None:
        yield partial
        return
    from loky import ProcessPoolExecutor

    alone = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    pool = ProcessPoolExecutor(
        min(cores(), MOST), initializer=work_for, initargs=(os.getpid(),), env=alone
    )
    try:
        yield lambda *call: partial(_awaited, pool.submit(*call), monitor)
    finally:
        pool.shutdown(kill_workers=True)
