"""A primal-dual method for few unknowns and many inequalities, with dense derivatives.

Each inequality is made elastic, so the run needs no feasible start, and where the problem has no
feasible point it ends at one that breaks it least:

    minimise f + ρ Σ t   subject to   g + t = s,   s ≥ 0,   t ≥ 0          0 < y < ρ

The inequalities g ≥ 0 have the Jacobian J and the multipliers y, and H is the Lagrangian's Hessian.
With w = 1 / (s/y + t/(ρ - y)), a Newton step solves (H + Jᵀ diag(w) J) dx = r by one Cholesky
factorisation, for a predictor and a corrector. Bounds are never elastic. The objective, the rows
and the unknowns should be of order 1, since a step ends where the rows leave their linearisation.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from trusstopo.arrays import Array, largest
from trusstopo.engine.nonlinear.program import Point, Program
from trusstopo.engine.nonlinear.search import to_boundary

PENALTY = 30.0  # ρ
BOUNDARY = 0.99  # the share of any slack or multiplier that one step may use up
LONGEST = 1.0  # of a step, in any unknown
MOST_STRAY = 0.25  # how far a tight row may stray from its linearisation
START_SLACK = 0.2  # times the root of the first gap
FALL = 0.02  # the barrier keeps at least this share of itself,
PACE = 0.3  # and of what the last step promised to gain
SHIFTS = (1e-7, 1e-4)  # of the Hessian: the least that is kept, and the first that is tried


class State(NamedTuple):
    x: Array
    objective: float
    violation: float  # of the worst row
    gap: float  # complementarity, and what the last step still promised
    error: float  # the gap, or the residual of the slacks if that is larger


class Step(NamedTuple):
    x: Array
    g: Array
    y: Array
    s: Array
    t: Array


class Condensed:
    """A run from an x inside its bounds, with slacks and multipliers that make this `gap`."""

    def __init__(self, program: Program, x: Array, gap: float) -> None:
        self.program = program
        self.places, self.signs, _ = program.sides
        self.elastic = 1.0 * ~program.is_bound
        self.shift = 0.0
        self.x = x
        self.g = Point(program, x).g
        self.count = max(len(self.g), 1)
        self.s = np.where(self.elastic, np.maximum(self.g, START_SLACK * np.sqrt(gap)), self.g)
        self.y = (gap / self.count / self.s).clip(max=PENALTY / 2)
        self.t = gap / self.count / (PENALTY - self.y)
        self.promised = gap

    def _factor(self) -> bool:
        """Factorise with the least shift that makes the matrix definite, or return False."""
        program = self.program
        size = program.size
        assert program.hessian is not None
        self.jacobian = program.jacobian(self.x)
        self.gradient = program.gradient(self.x)
        self.z = PENALTY - self.elastic * self.y
        self.w = 1 / (self.s / self.y + self.elastic * self.t / self.z)
        totals = program.summed(self.w)
        hessian = program.hessian(self.x, 1.0, program.summed(self.signs * self.y)[size:])
        roots = self.jacobian * np.sqrt(totals[size:, None])
        matrix = hessian + blas.dsyrk(1.0, roots.T) if len(roots) else hessian
        diagonal = matrix.diagonal() + totals[:size]
        self.shift = self.shift / 4 if self.shift > SHIFTS[0] else 0.0
        while np.isfinite(diagonal).all() and self.shift < 1 / SHIFTS[0]:
            np.fill_diagonal(matrix, diagonal + self.shift)
            self.factor, failed = lapack.dpotrf(matrix, clean=False)
            if not failed:
                return True
            self.shift = max(6 * self.shift, SHIFTS[1])
        return False

    def _direction(self, for_s: Array | float, for_t: Array | float) -> Step:
        """Return the Newton step towards s y = `for_s` and t (ρ - y) = `for_t`."""
        size = self.program.size
        aim = for_s / self.y - self.elastic * for_t / self.z - self.g
        pull = self.program.summed(self.signs * (self.y + self.w * aim))
        right = pull[:size] + pull[size:] @ self.jacobian - self.gradient
        dx = lapack.dpotrs(self.factor, right)[0]
        dg = self.signs * np.concatenate([dx, self.jacobian @ dx])[self.places]
        dy = self.w * (aim - dg)
        ds = (for_s - self.s * dy) / self.y - self.s
        dt = (for_t + self.elastic * self.t * dy) / self.z - self.t
        return Step(dx, dg, dy, ds, dt)

    def _lengths(self, step: Step) -> tuple[float, float]:
        primal = min(to_boundary(self.s, step.s, BOUNDARY), to_boundary(self.t, step.t, BOUNDARY))
        falling = to_boundary(self.y, step.y, BOUNDARY)
        return primal, min(falling, to_boundary(self.z, -self.elastic * step.y, BOUNDARY))

    def _corrected(self, tolerance: float) -> Step:
        affine = self._direction(0.0, 0.0)
        primal, dual = self._lengths(affine)
        gap = self.s @ self.y
        reached = (self.s + primal * affine.s) @ (self.y + dual * affine.y)
        aims = (reached**2 / (gap or 1.0), FALL * gap, PACE * self.promised, 0.1 * tolerance)
        mu = max(aims) / self.count
        cross = primal * dual * affine.y
        return self._direction(mu - cross * affine.s, mu + self.elastic * cross * affine.t)

    def _advance(self, step: Step) -> bool:
        primal, dual = self._lengths(step)
        primal = min(primal, LONGEST / max(largest(step.x), 1e-300))
        for _ in range(12):
            g = Point(self.program, self.x + primal * step.x).g
            linear = self.g + primal * step.g
            stray = ((linear - g) / (MOST_STRAY + np.abs(linear))).max(initial=0.0)
            if stray < 1:
                break
            primal *= max(0.2, 0.8 / np.sqrt(stray)) if np.isfinite(stray) else 0.2
            self.shift = 4 * max(self.shift, SHIFTS[1])
        else:
            return False
        self.promised = abs(float(self.gradient @ step.x))
        self.x = self.x + primal * step.x
        self.g = g
        self.y = self.y + dual * step.y
        self.t = self.t + primal * step.t
        slack = self.s + primal * step.s
        # An inequality that holds with room to spare is its own slack, however it curves.
        self.s = np.where(g > slack / 2, g + self.elastic * self.t, slack)
        self.promised += float(self.y @ np.abs(g + self.elastic * self.t - self.s))
        return True

    @property
    def state(self) -> State:
        gap = float(self.s @ self.y + self.promised) if self.program.size else 0.0
        residual = largest(self.g + self.elastic * self.t - self.s) * bool(self.program.size)
        violation = float(np.nan_to_num(-self.g.min(initial=0.0), nan=np.inf))
        return State(self.x, self.program.objective(self.x), violation, gap, max(gap, residual))

    def iterates(self, tolerance: float) -> Iterator[State]:
        """Yield iterates until the error is within the tolerance, or no step can be made."""
        while self.program.size and self._factor() and self._advance(self._corrected(tolerance)):
            yield (state := self.state)
            if state.error <= tolerance:
                return
