"""The volume or the mass of a truss, as an objective."""

import numpy as np

from trusstopo.arrays import Array
from trusstopo.objectives.objective import Objective
from trusstopo.rules.batch import Batch
from trusstopo.rules.terms import Block, Context, Quantities, Term, numbered
from trusstopo.structure.sections import Sections
from trusstopo.structure.truss import Truss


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

    def of_batch(self, batch: Batch) -> Array:
        lengths = batch.ground.properties.costs(batch.lengths)
        return (batch.areas * lengths * self._factors(batch.layout)).sum(axis=1)

    def of_sections(self, layout: Truss, catalogue: Sections, lengths: Array) -> Array:
        rates = self._factors(layout) * layout.ground.properties.costs(lengths)
        return np.outer(rates, catalogue.areas)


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
