"""Two step rules: predictor-corrector for linear rows, and a line search for nonlinear rows."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from trusstopo.arrays import Array
from trusstopo.engine.conic.cones import Cone, Scaling
from trusstopo.engine.conic.linear import LinearProgram
from trusstopo.engine.conic.path import Iterate, Point


class Settings(NamedTuple):
    """How much a step asks of one factorisation. The figures are tuned on the benchmarks."""

    highest_aim: float  # as a share of the present gap
    correctors: int
    weights: tuple[float, ...]  # of a corrector (Colombo and Gondzio 2008), the plainest first
    lookahead: tuple[float, float]  # a corrector centres the point at this · length + that
    band: tuple[float, float]  # of the products, as multiples of their target
    least_gain: float  # in length, for another corrector to be tried
    long_enough: float
    longest: float  # over 1, a step can stop short of the boundary and still be whole


CHEAP_FACTOR = Settings(np.inf, 3, (1.0, 0.5, 2.0), (1.2, 0.1), (0.5, 30), 1.01, 0.9, 1.0)
# Where a factorisation takes as long as twenty solves.
COSTLY_FACTOR = Settings(
    0.25, 12, (1.0, 0.5, 2.0, 0.25, 4.0), (1.5, 0.3), (0.8, 100), 1.002, 0.95, 1.05
)


def _lengths(cone: Cone, point: Point, step: Point, share: float = 1.0) -> tuple[float, float]:
    """Return the primal and dual lengths for this share of the way to the boundary, at most 1."""
    primal = min(1.0, share * cone.longest_step(point.x, step.x))
    return primal, min(1.0, share * cone.longest_step(point.z, step.z))


@dataclass
class PredictorCorrector:
    """One factorisation serves the predictor, the second-order correction (Mehrotra 1992) and
    the centrality correctors (Gondzio 1996).

    A step aims no lower than `least_gap`, so that the last iterate is centred enough to go on from.
    """

    program: LinearProgram
    least_gap: float

    @property
    def settings(self) -> Settings:
        return COSTLY_FACTOR if self.program.is_costly else CHEAP_FACTOR

    def __call__(self, now: Iterate) -> Iterate:
        program = self.program
        step = None
        while step is None:
            step = program.finished(self._draft(now), now)
        lengths = _lengths(program.cone, now.point, step, 0.95 if now.gap > 1e-7 else 0.99)
        return program.evaluate(now.point.moved(step, *lengths))

    def _draft(self, now: Iterate) -> Point:
        program = self.program
        cone = program.cone
        x, _, z = now.point
        residuals = (now.primal_residual, now.dual_residual)
        scaling = program.scaling_at(now)
        program.factor(now, scaling)

        step = program.draft(*residuals, -scaling.whole)
        primal, dual = _lengths(cone, now.point, step)
        reduction = (x + primal * step.x) @ (z + dual * step.z) / (x @ z)
        aim = max(min(reduction**3, self.settings.highest_aim), min(self.least_gap / now.gap, 0.5))
        target = aim * (x @ z) / cone.degree
        wanted = target * cone.identity() - scaling.product(step.x, step.z)
        step = program.draft(*residuals, scaling.lift(wanted) - scaling.whole)
        return self._centred(now.point, step, scaling, target)

    def _centred(self, point: Point, step: Point, scaling: Scaling, target: float) -> Point:
        """Lengthen the step by correcting the products that would block a longer one. The primal
        and the dual part each take the weight of the correction that suits them best."""
        cone = self.program.cone
        settings = self.settings
        stretch, extra = settings.lookahead
        low, high = settings.band
        primal, dual = _lengths(cone, point, step)
        for _ in range(settings.correctors):
            if min(primal, dual) > settings.long_enough:
                break
            ahead = point.moved(step, *(min(1, stretch * t + extra) for t in (primal, dual)))
            change = cone.outliers(scaling.product(ahead.x, ahead.z), low * target, high * target)
            correction = self.program.draft(0.0, 0.0, scaling.lift(change))
            longer_primal, for_primal = self._best_weight(point.x, step.x, correction.x)
            longer_dual, for_dual = self._best_weight(point.z, step.z, correction.z)
            if longer_primal + longer_dual < settings.least_gain * (primal + dual):
                break
            step = step.moved(correction, for_primal, for_dual)
            primal = longer_primal
            dual = longer_dual
        return step

    def _best_weight(self, v: Array, step: Array, correction: Array) -> tuple[float, float]:
        """Return the longest step, and the weight of the correction that allows it."""
        weights = self.settings.weights
        most = self.settings.longest
        lengths = self.program.cone.longest_steps(v, step, correction, weights, most)
        return lengths.max(), weights[lengths.argmax()]


class SmoothProgram(Protocol):
    cone: Cone
    cost: Array

    def evaluate(self, point: Point) -> Iterate: ...

    def factor(self, iterate: Iterate) -> None: ...

    def direction(self, primal: Array | float, dual: Array | float, lifted: Array) -> Point:
        """Return the step that removes the two residuals and has dx + Θ dz = lifted."""

    def restored(self, x: Array) -> Array:
        """Return x with the least objective that satisfies the nonlinear rows."""


@dataclass
class BarrierDescent:
    """Newton steps with a line search on c·x - μ Σ log x. The `barrier` μ falls near the path."""

    program: SmoothProgram
    barrier: float

    def _merit(self, x: Array) -> float:
        return float(self.program.cost @ x - self.barrier * np.log(x).sum())

    def __call__(self, now: Iterate) -> Iterate:
        program = self.program
        mu = self.barrier
        x, _, z = now.point
        program.factor(now)
        step = program.direction(now.primal_residual, now.dual_residual, mu / z - x)
        primal, dual = _lengths(program.cone, now.point, step, 0.95)
        slope = min(0.0, float((program.cost - mu / x) @ step.x))
        allowed = self._merit(x) + 1e-13 * now.objective
        for _ in range(12):
            moved, y, z = now.point.moved(step, primal, dual)
            moved = program.restored(moved)
            if self._merit(moved) <= allowed + 1e-4 * primal * slope:
                break
            primal /= 2
        if -slope < 0.2 * mu * len(x):
            self.barrier *= 0.1
        return program.evaluate(Point(moved, y, z.clip(mu / moved / 30, 30 * mu / moved)))
