"""Cone programs with linear rows, and the normal equations that give their Newton steps."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
import scipy.sparse as sp

from trusstopo.arrays import Array, largest
from trusstopo.engine.conic.cones import Cone, Scaling
from trusstopo.engine.conic.path import Iterate, Point
from trusstopo.linalg.coupled import Coupled
from trusstopo.linalg.gram import Gram

REFINEMENTS = 6
ROUGH_REFINEMENTS = 10
ATTAINABLE = 1e-9  # an error in the rows that no rough factor is blamed for


class NormalEquations(Protocol):
    """A solver of A Θ Aᵀ dy = r, for the rows A and the scaling Θ, that knows A's structure."""

    @property
    def gram(self) -> Gram | Coupled: ...

    def factor(self, scaling: Scaling, rough: bool) -> bool:
        """Factorise, and return whether the factor is a rough one, which `rough` allows."""

    def solve(self, right: Array) -> tuple[Array, Array | None]:
        """Return dy, and Θ Aᵀ dy if there is a more accurate way to it than that product."""


@dataclass
class Columns:
    """The normal equations of scalar columns A = C, or of A = [C, -C] if they are `signed`."""

    gram: Gram
    signed: bool = False

    def factor(self, scaling: Scaling, rough: bool) -> bool:
        return self.gram.factor(scaling.ratio.reshape(1 + self.signed, -1).sum(axis=0), rough)

    def solve(self, right: Array) -> tuple[Array, None]:
        return self.gram.solve(right), None


@dataclass
class LinearProgram:
    """Minimise c·x + offset subject to A x = b, with x in the cone and b of order one."""

    c: Array
    A: sp.csr_array
    b: Array
    cone: Cone
    equations: NormalEquations
    offset: float = 0.0
    row_scale: Array | float = 1.0
    accuracy: float = 1e-14  # of a step's rows
    may_be_rough: bool = True  # the factor, until a step from it proves beyond repair

    @cached_property
    def transpose(self) -> sp.csr_array:
        return self.A.T.tocsr()

    @cached_property
    def magnitudes(self) -> sp.csr_array:
        return abs(self.A)

    def evaluate(self, point: Point) -> Iterate:
        x, y, z = point
        primal = self.b - self.A @ x
        dual = self.c - self.transpose @ y - z
        objective = self.c @ x + self.offset
        dual_objective = self.b @ y + self.offset
        # A residual cannot be smaller than the rounding of the terms that it sums.
        self.row_scale = 1 + 0.01 * (self.magnitudes @ np.abs(x))
        column_scale = self.c + np.abs(z) + 0.01 * (self.magnitudes.T @ np.abs(y)) + 1e-300
        infeasibility = max(
            largest(primal / self.row_scale),
            largest(dual / column_scale),
            abs(1 - dual_objective / objective) / 2,
        )
        gap = max(x @ z / objective, 1e-300)
        self.accuracy = max(1e-2 * min(gap, 1e-4), 1e-14)
        return Iterate(point, primal, dual, objective, dual_objective, gap, infeasibility)

    @property
    def is_costly(self) -> bool:
        return self.equations.gram.is_costly

    @property
    def damping(self) -> float:
        return self.equations.gram.damping(self.may_be_rough)

    def scaling_at(self, iterate: Iterate) -> Scaling:
        """Return the scaling, with its largest weights capped if the factor needs that: they would
        swamp all others near the optimum, though their variables hardly move. The rows stay
        exact."""
        x, _, z = iterate.point
        damping = self.damping * iterate.objective / x[: self.cone.scalars].max() ** 2
        return Scaling(self.cone, x, z, damping)

    def factor(self, iterate: Iterate, scaling: Scaling) -> None:
        self.scaling = scaling
        rough = self.may_be_rough and iterate.gap > self.equations.gram.rough_down_to
        self.is_rough = self.equations.factor(scaling, rough)
        if self.is_rough:  # each digit costs a solve
            self.accuracy = max(self.accuracy, 1e-3 * min(iterate.gap, 0.1))

    def _correction(self, missing: Array) -> Point:
        dy, dx = self.equations.solve(missing)
        pull = self.transpose @ dy
        return Point(self.scaling.apply(pull) if dx is None else dx, dy, -pull)

    def draft(self, primal: Array | float, dual: Array | float, lifted: Array) -> Point:
        """Return a direction that is accurate enough to choose a step by, which must then be
        `finished`. A residual that is not an array is zero."""
        start = lifted - self.scaling.apply(dual) if isinstance(dual, np.ndarray) else lifted
        step = self._correction(primal - self.A @ start)
        np.add(step.x, start, out=step.x)
        np.add(step.z, dual, out=step.z)
        return step if self.is_costly else self._refined(step, primal)[0]

    def finished(self, step: Point, iterate: Iterate) -> Point | None:
        """Refine a draft. Return None if the factor was too rough, and a better one is needed."""
        if not self.is_costly:
            return step
        step, error = self._refined(step, iterate.primal_residual)
        tolerable = max(100 * self.accuracy, ATTAINABLE)
        if self.is_rough and self.may_be_rough and not error <= tolerable:
            self.may_be_rough = False
            return None
        return step

    def direction(self, primal: Array | float, dual: Array | float, lifted: Array) -> Point:
        step = self.draft(primal, dual, lifted)
        return self._refined(step, primal)[0] if self.is_costly else step

    def _refined(self, step: Point, primal: Array | float) -> tuple[Point, float]:
        """Refine a step against the true rows, since the factor is regularised and rounded. The
        corrections are orthogonalised, which removes the few modes that the factor misses."""
        missing = (primal - self.A @ step.x) / self.row_scale
        earlier: list[tuple[Point, Array]] = []
        for _ in range(ROUGH_REFINEMENTS if self.is_rough else REFINEMENTS):
            if not largest(missing) > self.accuracy:
                break
            change = self._correction(missing * self.row_scale)
            effect = self.A @ change.x / self.row_scale
            for other, its_effect in earlier:
                share = (effect @ its_effect) / (its_effect @ its_effect)
                change = change.moved(other, -share, -share)
                effect = effect - share * its_effect
            share = (effect @ missing) / (effect @ effect)
            left = missing - share * effect
            if not left @ left < 0.9 * (missing @ missing):
                break
            step = step.moved(change, share, share)
            missing = left
            earlier.append((change, effect))
        return step, largest(missing)
