"""The objective of the lightest truss: Σ area × (length + any cost of the joints)."""

import numpy as np

from trusstopo.arrays import Array
from trusstopo.rules.terms import Block, Context, Quantities, Term, numbered


class Cost(Term):
    count = 1

    def __init__(self, context: Context, unit: float = 1.0) -> None:
        self.at = context.at
        self.costs = context.truss.ground.properties.costs
        self.unit = unit
        self.row = numbered(1)

    def values(self, now: Quantities) -> Array:
        return np.array([now.area @ self.costs(now.length) / self.unit])

    def slopes(self, now: Quantities) -> list[Block]:
        return [
            (self.costs(now.length) / self.unit, self.row, self.at.area),
            (now.area / self.unit, self.row, self.at.length),
        ]

    def curvature(self, now: Quantities, weights: Array) -> list[Block]:
        return [(weights / self.unit, self.at.area, self.at.length)]
