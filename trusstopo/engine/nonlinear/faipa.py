"""FAIPA, the feasible arc interior-point algorithm of Herskovits (Canelas 2005, section 1.2.1)."""

from collections.abc import Iterator

import numpy as np

from trusstopo.arrays import Array
from trusstopo.engine.nonlinear.feasible import SHRINK, Penalty, first_iterate
from trusstopo.engine.nonlinear.hessians import curvature
from trusstopo.engine.nonlinear.newton import NewtonSystem, Step
from trusstopo.engine.nonlinear.program import Iterate, Point, Program
from trusstopo.engine.nonlinear.search import backtrack, is_lower

DESCENT_KEPT = 0.7  # ψ: the share of the undeflected step's descent that must remain
LEAST_WEIGHT = 1e-2  # a multiplier in the next matrix is at least this times ‖dx‖²


def _search(
    point: Point, step: Step, correction: Array, penalty: Penalty, slope: float
) -> tuple[Point, float, int]:
    # A constraint whose multiplier is turning negative must not get any closer.
    floor = np.where(step.lam >= 0, 0.0, (1 - 1e-9) * point.g)

    def attempt(t: float) -> Point | None:
        trial = Point(point.program, point.x + t * step.x + t * t * correction)
        is_inside = trial.is_within_bounds and (trial.g > floor).all()
        good = is_inside and is_lower(penalty.value(trial), penalty.value(point), t * slope)
        return trial if good and trial.has_values and trial.has_derivatives else None

    return backtrack(attempt, 1.0, SHRINK)


def faipa(program: Program, x: Array, tolerance: float) -> Iterator[Iterate]:
    system = NewtonSystem(program)
    hessian = curvature(program)
    penalty = Penalty()
    now = first_iterate(program, x)
    while True:
        yield now
        point = now.point
        system.factor(point, hessian(now), now.lam, point.g)
        descent = system.solve(-point.gradient, 0.0, -point.h)
        inward = system.solve(0.0, now.lam, 0.0)
        slope = penalty.slope(point, float(point.gradient @ descent.x))
        rise = float(point.gradient @ inward.x)
        size = float(descent.x @ descent.x)
        rho = min(size, (DESCENT_KEPT - 1) * slope / rise) if rise > 0 and slope < 0 else size
        step = descent.plus(inward, rho)

        ahead = Point(program, point.x + step.x)
        missed = ahead.g - point.g - point.g_change(step.x)
        correction = system.solve(0.0, -now.lam * missed, -ahead.h).x
        if not np.linalg.norm(correction) <= np.linalg.norm(step.x):
            correction = 0 * point.x
        slope = min(slope + rho * rise, 0.0)
        point, length, trials = _search(point, step, correction, penalty, slope)
        lam = np.maximum(descent.lam, LEAST_WEIGHT * min(size, 1.0) + 1e-100)
        now = Iterate(point, lam, descent.mu, length, trials)
