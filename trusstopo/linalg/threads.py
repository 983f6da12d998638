"""The sharing of work among the cores.

NumPy and SciPy each bring a BLAS with its own pool of spinning threads. During a solve those pools
are held to one thread, and the work that splits well is spread over the cores here.
"""

import math
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, suppress
from contextvars import copy_context
from functools import cache
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

from trusstopo.linalg import cgroups

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

CORES = "TRUSSTOPO_CORES"  # the variable that sets their number
MOST_THREADS = 16  # beyond this they queue for the interpreter lock
_quota = cache(cgroups.core_limit)


def cores() -> int:
    given = os.environ.get(CORES, "")
    if given.isdecimal() and int(given) > 0:
        return int(given)
    present = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return math.ceil(min(present or 1, _quota()))


@cache
def _bundled_pools() -> ThreadpoolController:
    return ThreadpoolController().select(prefix="libscipy_openblas")


def quiet_blas() -> AbstractContextManager[Any]:
    return _bundled_pools().limit(limits=1)


def serial_map(work: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
    return list(map(work, items))


@cache
def _pool(count: int, process: int) -> ThreadPoolExecutor:
    """Return a pool for each process, since a forked one inherits no threads."""
    return ThreadPoolExecutor(count)


def parallel_map(work: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
    """Map on all cores, for work that is done without the interpreter lock.

    The caller works too, and never waits for a thread that is busy elsewhere.
    """
    waiting = deque(enumerate(items))
    count = min(cores(), MOST_THREADS)
    outcomes = {}

    def take_turns() -> None:
        try:
            for index, item in _drained(waiting):
                outcomes[index] = work(item)
        finally:
            waiting.clear()  # after a failure or Ctrl-C, the others stop too

    futures = [
        _pool(count - 1, os.getpid()).submit(copy_context().run, take_turns)
        for _ in range(min(count, len(waiting)) - 1)
    ]
    try:
        take_turns()
    finally:
        failures = [future.exception() for future in futures if not future.cancel()]
    if failure := next(filter(None, failures), None):
        raise failure
    return [outcomes[index] for index in range(len(outcomes))]


def _drained(waiting: deque[Item]) -> Iterator[Item]:
    with suppress(IndexError):
        while True:
            yield waiting.popleft()
