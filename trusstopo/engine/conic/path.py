"""Follow the central path of a convex program

    minimise c·x   subject to   rows(x) = b,   x in the cone

with multipliers y for the rows and z for the cone. A program evaluates points and solves its own
Newton system; a step rule says where to go; this loop says when to stop.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError

from trusstopo.arrays import Array

MAX_ITERATIONS = 300
PATIENCE = 5  # iterations without progress that end a run near the solution, where rounding rules
EARLY_PATIENCE = 50  # far from it the error may rise for a while


class Point(NamedTuple):
    x: Array
    y: Array
    z: Array

    def moved(self, step: "Point", primal: float = 1.0, dual: float = 1.0) -> "Point":
        return Point(self.x + primal * step.x, self.y + dual * step.y, self.z + dual * step.z)


class Iterate(NamedTuple):
    point: Point
    primal_residual: Array
    dual_residual: Array
    objective: float
    dual_objective: float
    gap: float  # x·z as a share of the objective
    infeasibility: float

    @property
    def error(self) -> float:
        return max(self.gap, self.infeasibility)


Callback = Callable[[Iterate], bool | None]  # True ends the run


def follow(
    advance: Callable[[Iterate], Iterate], now: Iterate, tolerance: float, callback: Callback
) -> list[Iterate]:
    """Advance until the error is within tolerance, progress ends or the callback returns True.

    Returns the iterates that improved on all before them. The last is the best, and the caller
    judges it; earlier ones are better centred, and serve as warm starts.
    """
    path = [now]
    idle = 0
    for _ in range(MAX_ITERATIONS):
        try:
            with np.errstate(all="ignore"):
                now = advance(now)
        except LinAlgError:
            break
        if not np.isfinite(now.gap + now.infeasibility):
            break
        if callback(now):
            return [*path, now]
        idle = 0 if now.error < 0.9 * path[-1].error else idle + 1
        if now.error < path[-1].error:
            path.append(now)
        patience = PATIENCE if path[-1].error < 1e-9 else EARLY_PATIENCE
        if now.error <= tolerance or idle >= patience:
            break
    return path
