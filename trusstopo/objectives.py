"""What a model minimises. An objective gives its value, its row in a program, and its rates."""

from abc import ABC, abstractmethod

import numpy as np

from trusstopo.arrays import Array, largest
from trusstopo.rules.terms import Block, Context, Linear, Quantities, Term, numbered
from trusstopo.structure.truss import Truss


class Objective(ABC):
    @abstractmethod
    def __call__(self, truss: Truss) -> float:
        """Return the value for a truss that passes the check."""

    @abstractmethod
    def term(self, context: Context, unit: float = 1.0) -> Term:
        """Return the one row that a local program minimises, in this unit."""

    def rates(self, truss: Truss) -> Array:
        """Return what a unit of area adds in each bar, by which a design's sections are chosen."""
        raise NotImplementedError


class Volume(Objective):
    """This is Σ area × (length + any cost of the joints). `by_mass`, each bar counts as the volume
    of the problem's [material] that would weigh as much."""

    def __init__(self, by_mass: bool = False) -> None:
        self.by_mass = by_mass

    def _factors(self, truss: Truss) -> Array | float:
        return truss.materials.relative_densities if self.by_mass else 1.0

    def __call__(self, truss: Truss) -> float:
        return float(truss.areas @ self.rates(truss))

    def rates(self, truss: Truss) -> Array:
        return self._factors(truss) * truss.ground.properties.costs(truss.lengths)

    def term(self, context: Context, unit: float = 1.0) -> Term:
        return _Volume(context, self._factors(context.truss), unit)


class _Volume(Term):
    count = 1

    def __init__(self, context: Context, factors: Array | float, unit: float) -> None:
        self.factors = factors
        self.at = context.at
        self.costs = context.truss.ground.properties.costs
        self.unit = unit
        self.row = numbered(1)

    def values(self, now: Quantities) -> Array:
        return np.array([now.area @ (self.factors * self.costs(now.length)) / self.unit])

    def slopes(self, now: Quantities) -> list[Block]:
        return [
            (self.factors * self.costs(now.length) / self.unit, self.row, self.at.area),
            (self.factors * now.area / self.unit, self.row, self.at.length),
        ]

    def curvature(self, now: Quantities, weights: Array) -> list[Block]:
        return [(self.factors * weights / self.unit, self.at.area, self.at.length)]


class Compliance(Objective):
    """This is the work of the loads in the worst case, summed as the bars' strain energy."""

    def __call__(self, truss: Truss) -> float:
        return largest(truss.forces**2 @ (1 / truss.springs))

    def term(self, context: Context, unit: float = 1.0) -> Term:
        return Linear(1, [(1 / unit, numbered(1), context.at.ceiling)])
