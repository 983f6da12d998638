"""The sources of curvature: the problem's Hessian, or damped BFGS updates."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse as sp

from trusstopo.arrays import Array
from trusstopo.engine.differences import difference_jacobian
from trusstopo.engine.nonlinear.program import Iterate, Point, Program
from trusstopo.errors import InputError

MOST_BFGS_VARIABLES = 10_000  # the matrix is dense
MOST_DIFFERENCED_VARIABLES = 300  # each costs two gradients in every iteration
SHORT_STEP = 0.2
MOST_TROUBLE = 6  # short steps
LONG_RUN = 60  # iterations, beside five for each variable


def exact_hessian(now: Iterate) -> Any:
    program = now.point.program
    assert program.hessian is not None
    matrix = program.hessian(now.point.x, 1.0, program.net(now.lam, now.mu)[program.size :])
    usable = np.isfinite(matrix.data if sp.issparse(matrix) else matrix).all()
    return matrix if usable else sp.eye_array(program.size)


class DampedBFGS:
    """BFGS updates, kept positive definite by Powell's damping (Canelas 2005, equation 3.16)."""

    def __init__(self, size: int) -> None:
        if size > MOST_BFGS_VARIABLES:
            raise InputError(
                f"BFGS is limited to {MOST_BFGS_VARIABLES:,} variables; give the Hessians"
            )
        self.matrix = np.eye(size)
        self.fresh = True
        self.before: Point | None = None

    def _update(self, s: Array, y: Array) -> None:
        if self.fresh and s @ y > 0:
            self.matrix *= s @ y / (s @ s)
        self.fresh = False
        bs = self.matrix @ s
        curvature = s @ bs
        if not curvature > 1e-300:
            return
        theta = 1.0 if s @ y >= 0.2 * curvature else 0.8 * curvature / (curvature - s @ y)
        r = theta * y + (1 - theta) * bs
        self.matrix += np.outer(r, r / (r @ s)) - np.outer(bs, bs / curvature)

    def __call__(self, now: Iterate) -> Any:
        if self.before is not None:
            change = now.stationarity - self.before.lagrangian_gradient(now.lam, now.mu)
            self._update(now.point.x - self.before.x, change)
        self.before = now.point
        return self.matrix


class SafeguardedBFGS(DampedBFGS):
    """BFGS updates that give way to differences of the gradient after short steps or a long run.
    Those are the signs of a matrix that has degenerated, or that ought to curve downward."""

    trouble = 0.0

    def __call__(self, now: Iterate) -> Any:
        program = now.point.program
        is_short = now.trials > 1 and now.step < SHORT_STEP
        self.trouble += is_short + MOST_TROUBLE / (LONG_RUN + 5 * program.size)
        if self.trouble < MOST_TROUBLE or program.size > MOST_DIFFERENCED_VARIABLES:
            return super().__call__(now)
        matrix = difference_jacobian(
            lambda x: Point(program, x).lagrangian_gradient(now.lam, now.mu),
            now.point.x,
            program.lower,
            program.upper,
        )
        return (matrix + matrix.T) / 2 if np.isfinite(matrix).all() else super().__call__(now)


def curvature(program: Program, updates: type[DampedBFGS] = DampedBFGS) -> Callable[[Iterate], Any]:
    """Return the program's Hessian, or these updates if it has none."""
    return updates(program.size) if program.hessian is None else exact_hessian
