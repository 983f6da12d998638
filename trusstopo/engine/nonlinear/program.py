"""A smooth problem, and its values at a point.

    minimise f(x)   subject to   lower ≤ (x, c(x)) ≤ upper

The bounds and constraints c form one stack. Each finite side of a range is an inequality g ≥ 0 with
a multiplier λ ≥ 0; where the two sides coincide there is an equality h = 0 with a multiplier μ. The
Lagrangian is f - λ·g - μ·h.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp

from trusstopo.arrays import Array


@dataclass(frozen=True)
class Program:
    """A problem. `hessian(x, weight, y)` is that of weight·f - y·c; without it BFGS is used."""

    objective: Callable[[Array], float]
    gradient: Callable[[Array], Array]
    constraints: Callable[[Array], Array]
    jacobian: Callable[[Array], sp.csr_array]
    hessian: Callable[[Array, float, Array], Any] | None
    size: int
    lower: Array
    upper: Array
    kept: Array | None = None  # the entries of the stack that must hold at every iterate

    @cached_property
    def equal(self) -> Array:
        """The places of the equalities in the stack."""
        return np.flatnonzero(self.lower == self.upper)

    @cached_property
    def sides(self) -> tuple[Array, Array, Array]:
        """Each inequality's place in the stack, sign and bound: g = sign·(value - bound)."""
        free = self.lower != self.upper
        low, high = (np.flatnonzero(free & np.isfinite(side)) for side in (self.lower, self.upper))
        signs = np.r_[np.ones(len(low)), -np.ones(len(high))]
        return np.r_[low, high], signs, np.r_[self.lower[low], self.upper[high]]

    @cached_property
    def is_bound(self) -> Array:
        return self.sides[0] < self.size

    @cached_property
    def is_kept(self) -> Array:
        return self.is_bound if self.kept is None else self.is_bound | self.kept[self.sides[0]]

    def summed(self, values: Array) -> Array:
        """Sum a value of each inequality into the entry of the stack that it bounds."""
        return np.bincount(self.sides[0], values, len(self.lower))

    def net(self, lam: Array, mu: Array) -> Array:
        """Return one multiplier for each entry of the stack, positive at a lower limit."""
        net = self.summed(self.sides[1] * lam).astype(float)
        net[self.equal] = mu
        return net

    def inside(self, x: Array, push: float) -> Array:
        """Move x inside its bounds, by this share of their size or of the room between them."""
        lower, upper = self.lower[: self.size], self.upper[: self.size]

        def margin(side: Array) -> Array:
            size = np.maximum(1.0, np.abs(np.where(np.isfinite(side), side, 0.0)))
            return push * np.minimum(size, upper - lower)

        return x.clip(lower + margin(lower), upper - margin(upper))

    def scaled(self, weight: float, rows: Array) -> "Program":
        """Return the program with the objective and each constraint times a positive factor."""
        hessian = self.hessian
        factors = np.r_[np.ones(self.size), rows]

        def jacobian(x: Array) -> sp.csr_array:
            matrix = self.jacobian(x).copy()
            matrix.data *= np.repeat(rows, np.diff(matrix.indptr))
            return matrix

        return replace(
            self,
            objective=lambda x: weight * self.objective(x),
            gradient=lambda x: weight * self.gradient(x),
            constraints=lambda x: rows * self.constraints(x),
            jacobian=jacobian,
            hessian=hessian and (lambda x, outer, y: hessian(x, outer * weight, y * rows)),
            lower=self.lower * factors,
            upper=self.upper * factors,
        )


class Point:
    """The program's values at x, each computed when it is first asked for."""

    def __init__(self, program: Program, x: Array) -> None:
        self.program = program
        self.x = x

    @cached_property
    def f(self) -> float:
        return self.program.objective(self.x)

    @cached_property
    def stack(self) -> Array:
        return np.concatenate([self.x, self.program.constraints(self.x)])

    @cached_property
    def g(self) -> Array:
        places, signs, bounds = self.program.sides
        return signs * (self.stack[places] - bounds)

    @cached_property
    def h(self) -> Array:
        return (self.stack - self.program.lower)[self.program.equal]

    @cached_property
    def gradient(self) -> Array:
        return self.program.gradient(self.x)

    @cached_property
    def jacobian(self) -> sp.csr_array:
        return self.program.jacobian(self.x)

    @property
    def scale(self) -> float:
        """The size of the objective, at least 1; a constant added to it does not count."""
        return max(1.0, min(abs(self.f), float(np.abs(self.gradient) @ (1 + np.abs(self.x)))))

    @property
    def is_within_bounds(self) -> bool:
        """Whether x is strictly inside its bounds. This calls none of the program's functions."""
        places, signs, bounds = (part[self.program.is_bound] for part in self.program.sides)
        return bool((signs * (self.x[places] - bounds) > 0).all())

    @property
    def is_allowed(self) -> bool:
        """Whether the constraints that are to be kept hold strictly."""
        return self.program.kept is None or bool((self.g[self.program.is_kept] > 0).all())

    @property
    def has_values(self) -> bool:
        return bool(np.isfinite(self.stack).all() and np.isfinite(self.f))

    @property
    def has_derivatives(self) -> bool:
        return bool(np.isfinite(self.gradient).all() and np.isfinite(self.jacobian.data).all())

    def g_change(self, dx: Array) -> Array:
        """Return the first-order change of g along dx."""
        places, signs, _ = self.program.sides
        return signs * np.r_[dx, self.jacobian @ dx][places]

    def lagrangian_gradient(self, lam: Array, mu: Array) -> Array:
        net = self.program.net(lam, mu)
        size = self.program.size
        return self.gradient - net[:size] - self.jacobian.T @ net[size:]


@dataclass(frozen=True)
class Iterate:
    point: Point
    lam: Array
    mu: Array
    step: float = 0.0  # the length of the step that led here
    trials: int = 0  # in its line search

    @cached_property
    def stationarity(self) -> Array:
        return self.point.lagrangian_gradient(self.lam, self.mu)


class Stalled(Exception):
    """A method can make no further step."""


class Infeasible(Stalled):
    """The violation of the constraints is at a local minimum above zero."""
