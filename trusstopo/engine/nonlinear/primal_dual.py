"""The primal-dual method with slacks (Canelas 2005, section 1.2.2), which needs no feasible start.

    minimise f(x) - σ Σ log s   subject to   g(x) = s,   h(x) = 0,       for σ falling to zero

A bound is its own slack, so the functions are never evaluated outside the bounds. So is a
constraint that is to be kept, outside which the objective is never evaluated.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from trusstopo.arrays import Array, largest
from trusstopo.engine.nonlinear.acceptance import Filter, Measures, Merit
from trusstopo.engine.nonlinear.hessians import SafeguardedBFGS, curvature
from trusstopo.engine.nonlinear.newton import NewtonSystem, Step
from trusstopo.engine.nonlinear.program import Iterate, Point, Program, Stalled
from trusstopo.engine.nonlinear.search import backtrack, to_boundary
from trusstopo.engine.nonlinear.termination import violation

CORRECTIONS = 4  # of second order, for a full step that the constraints' curvature spoils
PUSH = 1e-2
Trial = tuple[Point, Array]
# Given a point, σ and a test for good enough, finds a point of less violation.
Restorer = Callable[[Point, float, Callable[[Point], bool]], Point]


@dataclass
class PrimalDual:
    program: Program
    tolerance: float
    first_sigma: float | None = None
    restore: Restorer | None = None
    rule_type: type[Filter] | type[Merit] = Filter

    def iterates(self, x: Array, push: float = PUSH) -> Iterator[Iterate]:
        self.system = NewtonSystem(self.program)
        self.hessian = curvature(self.program, SafeguardedBFGS)
        point = Point(self.program, x)
        # With many inequalities, a fixed σ would let the barrier swamp the objective.
        self.sigma = self.first_sigma or min(0.1, max(1.0, abs(point.f)) / max(len(point.g), 1))
        least = push * np.maximum(1.0, np.abs(self.program.sides[2]))
        now = self._begin(point, self._slacks(point, least))
        self.rule = self.rule_type(self._measures(point, self.slacks))
        self.stuck = False
        self.resets = 0
        self.promised = np.inf
        short_steps = 0
        while True:
            yield now
            self._lower_sigma(now)
            self.system.factor(now.point, self.hessian(now), now.lam, self.slacks)
            try:
                now = self._search(now)
                short_steps = short_steps + 1 if now.step < 0.02 else 0
                if short_steps >= 10 and self.restore and violation(now.point) > 1e-4:
                    short_steps = 0
                    raise Stalled
            except Stalled:
                now = self._recover(now)

    def _slacks(self, point: Point, least: Array | float) -> Array:
        return np.where(self.program.is_kept, point.g, np.maximum(point.g, least))

    def _begin(self, point: Point, slacks: Array) -> Iterate:
        """Start with λ on the central path, and μ by least squares."""
        self.slacks = slacks
        lam = (self.sigma / slacks).clip(10 * self.sigma, 1e3)
        mu = np.zeros(len(point.h))
        if len(mu):
            ones = np.ones(len(lam))
            self.system.factor(point, sp.eye_array(self.program.size), ones, ones)
            mu = self.system.solve(-point.lagrangian_gradient(lam, mu), 0.0, 0.0).mu
        return Iterate(point, lam, mu if largest(mu) <= 1e3 else 0 * mu)

    def _measures(self, point: Point, slacks: Array) -> Measures:
        barrier = point.f - self.sigma * np.log(slacks).sum()
        return Measures(barrier, np.r_[point.g - slacks, point.h])

    def _lower_sigma(self, now: Iterate) -> None:
        """Lower σ once the current barrier problem is solved to an error of about σ."""
        point = now.point
        count = max(len(now.lam), 1)
        scale = max(1.0, np.abs(np.r_[now.lam, now.mu, 0]).mean() / 100)
        stationarity = largest(now.stationarity) / scale
        centrality = largest(now.lam * self.slacks - self.sigma) / scale
        error = max(stationarity, largest(point.g - self.slacks), largest(point.h), centrality)
        least = 0.1 * self.tolerance * point.scale / count
        # Small gradients pass the first test anywhere; the second does not depend on the units.
        solved = error <= 10 * self.sigma and self.promised <= 10 * count * self.sigma
        if self.sigma > least and ((solved and now.trials == 1) or self.stuck):
            self.sigma = max(least, self.sigma * np.clip(np.sqrt(count * self.sigma), 0.01, 0.2))
            self.rule.reset()

    def _direction(self, now: Iterate, residual: Array) -> tuple[Step, Array, float]:
        """Return the step that removes this residual, the slacks' step, and the longest length."""
        gaps, h = np.split(residual, [len(now.lam)])
        slacks = self.slacks
        centring = self.sigma - now.lam * slacks
        step = self.system.solve(-now.stationarity, centring - now.lam * gaps, -h)
        # Of two equal expressions, this takes the one that rounding harms less.
        change = np.where(
            now.lam > slacks,
            (centring - slacks * step.lam) / now.lam,
            now.point.g_change(step.x) + gaps,
        )
        return step, change, to_boundary(slacks, change, max(0.99, 1 - self.sigma))

    def _search(self, now: Iterate) -> Iterate:
        point = now.point
        measures = self._measures(point, self.slacks)
        step, change, longest = self._direction(now, measures.residual)
        slope = point.gradient @ step.x - self.sigma * (change / self.slacks).sum()
        self.promised = abs(slope)
        shortest = self.rule.prepare(measures, slope)
        self.stuck = largest(step.x / (1 + np.abs(point.x))) < 1e-14 and measures.violation < 1e-4

        def reach(step: Step, change: Array, length: float) -> Trial:
            trial = Point(self.program, point.x + length * step.x)
            slacks = self.slacks + length * change
            # An inequality that holds with room to spare is no violation, however it curves.
            holds = (self.slacks == point.g) & (trial.g > 0.5 * slacks)
            return trial, np.where(self.program.is_kept | holds, trial.g, slacks)

        def attempt(length: float) -> tuple[Trial, Step] | None:
            taken = step
            trial = reach(step, change, length)
            residual = measures.residual
            share = length
            before = measures.violation
            for _ in range(1 + CORRECTIONS * (length == longest)):
                if not (trial[0].is_allowed and trial[0].has_values and (trial[1] > 0).all()):
                    return None
                reached = self._measures(*trial)
                if self.stuck or self.rule.accepts(reached, length):
                    return (trial, taken) if trial[0].has_derivatives else None
                after = reached.violation
                is_futile = after < before if taken is step else after > 0.99 * before
                if length < longest or is_futile:
                    return None
                residual = share * residual + reached.residual
                before = after
                taken, corrected, share = self._direction(now, residual)
                trial = reach(taken, corrected, share)
            return None

        ((point, slacks), step), length, trials = backtrack(attempt, longest, 0.5, shortest)
        self.slacks = self._slacks(point, slacks)
        lam = now.lam + to_boundary(now.lam, step.lam, max(0.99, 1 - self.sigma)) * step.lam
        central = self.sigma / self.slacks
        lam = lam.clip(1e-10 * central, 1e10 * central)
        return Iterate(point, lam, now.mu + length * step.mu, length, trials)

    def _recover(self, now: Iterate) -> Iterate:
        """After a failed search, find a less infeasible point that the filter allows."""
        rule = self.rule
        before = self._measures(now.point, self.slacks).violation
        if self.restore is None or not isinstance(rule, Filter):
            raise Stalled("the line search found no acceptable step")
        rule.block()
        least = min(PUSH, 0.1 * before / max(len(now.lam), 1)) + 1e-16

        def good(point: Point) -> bool:
            if not point.is_allowed:
                return False
            measures = self._measures(point, self._slacks(point, least))
            improves = measures.violation < 0.9 * before
            return improves and rule.allows(measures) and point.has_derivatives

        is_violated = before > 1e-2 * self.tolerance
        point = self.restore(now.point, self.sigma, good) if is_violated else now.point
        point = point if point.is_allowed else now.point
        if not good(point):  # it is feasible, so the filter or the curvature is at fault
            self.resets += 1
            if self.resets > 5 or not (point.has_values and point.has_derivatives):
                raise Stalled("the line search found no acceptable step")
            rule.reset()
            self.hessian = curvature(self.program, SafeguardedBFGS)
            self.stuck = True
        return self._begin(point, self._slacks(point, least))
