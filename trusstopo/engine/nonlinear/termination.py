"""When to stop, and the record of a run. The methods only produce iterates."""

from collections.abc import Callable, Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import largest
from trusstopo.engine.nonlinear.program import Infeasible, Iterate, Point, Stalled

ACCEPTABLE = 100  # a run that rounding ends within this many tolerances has converged,
MOST_ROUNDING = 1e-5  # unless it is further off than rounding could explain


class Status(IntEnum):
    CONVERGED = 0
    ITERATION_LIMIT = 1
    INFEASIBLE = 2
    UNBOUNDED = 3
    STALLED = 4
    STOPPED = 5


class Row(NamedTuple):
    iteration: int
    trials: int
    step: float
    objective: float
    stationarity: float
    complementarity: float


class History(list[Row]):
    """A table of each iteration's line-search trials, step length, f, ‖∇L‖ and ‖(λg, h)‖."""

    def __str__(self) -> str:
        head = "iter trials   step            f(x)   |grad L|  |(Lg, h)|"
        rows = ("{:4d} {:6d} {:6.3f} {:15.8e} {:10.3e} {:10.3e}".format(*row) for row in self)
        return "\n".join([head, *rows])


class Outcome(NamedTuple):
    iterate: Iterate
    status: Status
    message: str
    history: History


def violation(point: Point) -> float:
    """Return the worst breach of a bound or constraint, relative to any limit that exceeds 1."""
    nearest = point.stack.clip(point.program.lower, point.program.upper)
    return largest((point.stack - nearest) / np.maximum(1.0, np.abs(nearest)))


def kkt_error(now: Iterate) -> float:
    """Return the worst of stationarity, violation and summed complementarity, each relative."""
    point = now.point
    stationarity = largest(now.stationarity) / max(1.0, largest(point.gradient))
    gap = np.abs(now.lam * point.g).sum() / point.scale
    error = np.max([stationarity, violation(point), gap, -now.lam.min(initial=0.0)])
    return float(error) if np.isfinite(error + point.f) else np.inf


def run(
    iterates: Iterator[Iterate],
    tolerance: float,
    max_iterations: int,
    callback: Callable[[Iterate], bool | None] | None = None,
) -> Outcome:
    """Draw iterates until one passes the KKT test or the run must end. A true callback stops it."""
    history = History()
    acceptable = min(ACCEPTABLE * tolerance, MOST_ROUNDING)
    with np.errstate(all="ignore"):
        best = now = next(iterates)
        floor = -1e15 * max(1.0, abs(now.point.f))
        least = np.inf
        idle = 0
        while True:
            point = now.point
            rest = np.r_[now.lam * point.g, point.h]
            sizes = float(np.linalg.norm(now.stationarity)), float(np.linalg.norm(rest))
            history.append(Row(len(history), now.trials, now.step, point.f, *sizes))
            error = kkt_error(now)
            idle = 0 if error < least / 2 else idle + 1
            if error < least:
                best = now
                least = error
            stopped = len(history) > 1 and callback is not None and callback(now)
            if error <= tolerance:
                return Outcome(now, Status.CONVERGED, "the KKT conditions hold", history)
            if stopped:
                return Outcome(now, Status.STOPPED, "the callback stopped the run", history)
            if point.f < floor and violation(point) <= 1e-9 * max(1e3, largest(point.x)):
                return Outcome(now, Status.UNBOUNDED, "the objective falls without limit", history)
            status = Status.ITERATION_LIMIT
            message = "the iteration limit was reached"
            if len(history) > max_iterations or (idle >= 15 and least <= acceptable):
                break
            try:
                now = next(iterates)
            except Stalled as cause:
                status = Status.INFEASIBLE if isinstance(cause, Infeasible) else Status.STALLED
                message = str(cause)
                break
    if least <= acceptable and len(history) <= max_iterations:
        return Outcome(best, Status.CONVERGED, f"the KKT conditions hold to {least:.0e}", history)
    return Outcome(now, status, message, history)
