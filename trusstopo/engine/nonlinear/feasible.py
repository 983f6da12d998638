"""Methods whose iterates keep every inequality strictly satisfied (Canelas 2005, chapter 3).

Each is Newton's method on the KKT equations F = (∇L, Ψ(g, λ), h) = 0, where Ψ is a complementarity
function, deflected to Ψ = σ > 0 so that the step points into the feasible region. They differ in Ψ,
in the source of curvature, in what the line search lowers, and in whether it follows an arc.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from trusstopo.arrays import Array
from trusstopo.engine.nonlinear.hessians import DampedBFGS, curvature, exact_hessian
from trusstopo.engine.nonlinear.newton import NewtonSystem, Step
from trusstopo.engine.nonlinear.program import Iterate, Point, Program, Stalled
from trusstopo.engine.nonlinear.search import Deflection, backtrack, is_lower, to_boundary

STRENGTH = 0.5  # α₃, of the deflection
SHRINK = 0.7  # ν, of the line search
DESCENT_KEPT = 0.1  # γ: the share of the undeflected step's descent that σ must leave
BAND = 1e-3  # the region Γ₁ keeps each Ψ above this share of the mean, so none reaches zero early
Potential = Callable[[Iterate], float]


def product(g: Array, lam: Array) -> tuple[Array, Array, Array]:
    """Return Ψ = λg and its derivatives by g and by λ."""
    return lam * g, lam, g


def fischer_burmeister(g: Array, lam: Array) -> tuple[Array, Array, Array]:
    """Return Ψ = g + λ - √(g² + λ²), without cancellation, and its derivatives by g and by λ, which
    never vanish together."""
    r = np.hypot(g, lam)
    return 2 * g * lam / (g + lam + r), lam**2 / (r * (r + g)), g**2 / (r * (r + lam))


class Penalty:
    """The function f + weight·‖h‖²/2, whose weight rises until a step descends (section 3.2.4)."""

    weight = 1.0

    def value(self, point: Point) -> float:
        return point.f + self.weight / 2 * (point.h @ point.h)

    def slope(self, point: Point, gain: float) -> float:
        """Return the slope of a step that removes h and changes the other terms by `gain`."""
        squared = point.h @ point.h
        if squared > 1e-28:
            self.weight = max(1.0, self.weight / 2, 4 * gain / squared)
        return gain - self.weight * squared


def first_iterate(program: Program, x: Array) -> Iterate:
    """Start with multipliers of the size that balances the objective's gradient (section 4.2.4)."""
    point = Point(program, x)
    steepness = np.sqrt(np.r_[np.ones(program.size), point.jacobian.power(2).sum(axis=1)])
    lam = (np.linalg.norm(point.gradient) or 1.0) / steepness[program.sides[0]].clip(min=1e-2)
    return Iterate(point, lam, np.zeros(len(point.h)))


@dataclass(frozen=True)
class FeasibleNewton:
    """`potential` is what the line search lowers: ‖F‖² (algorithm 3.1) or the penalised objective
    (3.2 and 3.3). With none, the step is as long as the region allows and σ is a share of the
    mean Ψ: the thesis found that a potential only jams the iteration on trusses."""

    potential: Literal["residual", "objective", "none"]
    psi: Callable[[Array, Array], tuple[Array, Array, Array]] = product
    exact: bool = True
    arc: bool = False

    def _residual(self, now: Iterate) -> float:
        values = self.psi(now.point.g, now.lam)[0]
        return float(np.linalg.norm(np.r_[now.stationarity, values, now.point.h]))

    def _aim(
        self, now: Iterate, newton: Step, inward: Step, sigma: float, penalty: Penalty, pure: bool
    ) -> tuple[float, Potential, float]:
        """Return σ, the potential, and its slope along the deflected step."""
        point = now.point
        values, by_g, by_lam = self.psi(point.g, now.lam)
        if self.potential == "none":
            return (0.1 if self.arc else 0.2) * values.mean(), lambda trial: 0.0, 0.0
        if self.potential == "residual" and pure:  # a modified Newton step may raise ‖F‖
            slope = sigma * values.sum() - self._residual(now) ** 2
            return sigma, lambda trial: self._residual(trial) ** 2 / 2, slope
        # The undeflected step lowers f, plus for Fischer-Burmeister a spring on each inequality.
        springs = by_g / by_lam * (self.psi is not product)
        gradient = point.lagrangian_gradient(-springs * point.g, 0 * now.mu)
        slope = penalty.slope(point, float(gradient @ newton.x))
        rise = gradient @ inward.x
        if rise > 0 and slope < 0:  # equation 3.12
            sigma = min(sigma, (DESCENT_KEPT - 1) * slope / rise)

        def potential(trial: Iterate) -> float:
            return penalty.value(trial.point) + springs @ trial.point.g**2 / 2

        return sigma, potential, min(slope + sigma * rise, 0.0)

    def _correction(self, now: Iterate, step: Step, system: NewtonSystem) -> Step:
        """Return the second-order correction, for what the linearised Ψ and h miss at a step."""
        ahead = Point(now.point.program, now.point.x + step.x)
        values, by_g, by_lam = self.psi(now.point.g, now.lam)
        linear = values + by_g * now.point.g_change(step.x) + by_lam * step.lam
        lam = now.lam + step.lam
        reached = ahead.g * lam if self.psi is product else ahead.g + lam - np.hypot(ahead.g, lam)
        return system.solve(0.0, linear - reached, -ahead.h)

    def _search(
        self, now: Iterate, step: Step, arc: Step | None, potential: Potential, slope: float
    ) -> Iterate:
        point = now.point
        start = Step(point.x, now.lam, now.mu)
        before = potential(now)
        values = self.psi(point.g, now.lam)[0]
        band = 0.0
        share = 0.95
        if self.potential != "none" and len(values):
            band = min(BAND, values.min() / values.mean() / 2)
            share = 0.99

        def attempt(t: float, arc: Step | None = None) -> Iterate | None:
            x, lam, mu = start.plus(step, t).plus(arc, t * t) if arc else start.plus(step, t)
            trial = Point(point.program, x)
            if not (trial.is_within_bounds and (lam > 0).all() and (trial.g > 0).all()):
                return None
            if arc and np.r_[trial.g / point.g, lam / now.lam].min(initial=1.0) < 1 - share:
                return None  # the arc keeps as far from the boundary as the line does
            products = self.psi(trial.g, lam)[0]
            reached = Iterate(trial, lam, mu)
            centred = (products * len(products) >= band * products.sum()).all()
            good = centred and trial.has_values and is_lower(potential(reached), before, t * slope)
            return reached if good and trial.has_derivatives else None

        changes = np.r_[point.g_change(step.x), step.lam]
        longest = to_boundary(np.r_[point.g, now.lam], changes, share)
        try:
            found = backtrack(attempt, longest, SHRINK)
        except Stalled:
            if arc is None:
                raise
            found = backtrack(partial(attempt, arc=arc), 1.0, SHRINK)
        if arc is not None:  # the arc is taken where it leads at least as far as the line
            with suppress(Stalled):
                found = backtrack(partial(attempt, arc=arc), 1.0, 0.9, found[1])
        return replace(found[0], step=found[1], trials=found[2])

    def __call__(self, program: Program, x: Array, tolerance: float) -> Iterator[Iterate]:
        system = NewtonSystem(program)
        hessian = curvature(program) if self.exact else DampedBFGS(program.size)
        deflection = Deflection(STRENGTH)
        penalty = Penalty()
        now = first_iterate(program, x)
        if self.potential == "none":  # with no line search to guard it, the run must start centred
            now = replace(now, lam=10 * abs(now.point.f) / len(now.lam) / now.point.g)
        while True:
            yield now
            values, by_g, by_lam = self.psi(now.point.g, now.lam)
            system.factor(now.point, hessian(now), by_g, by_lam)
            newton = system.solve(-now.stationarity, -values, -now.point.h)
            inward = system.solve(0.0, 1.0, 0.0)
            sigma = deflection(self._residual(now), values)
            pure = hessian is exact_hessian and system.shift == 0
            sigma, potential, slope = self._aim(now, newton, inward, sigma, penalty, pure)
            if self.potential == "none":  # a needlessly small σ only spoils the matrix
                sigma = max(sigma, 0.3 * tolerance * now.point.scale / len(values))
            step = newton.plus(inward, sigma)
            arc = self._correction(now, step, system) if self.arc else None
            now = self._search(now, step, arc, potential, slope)
            if now.step < 1:
                deflection.reset()
