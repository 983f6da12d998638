"""One load case with nothing that ties areas together: a linear program in the forces alone.

    minimise Σ cost (q⁺/tension + q⁻/compression)   subject to   B (q⁺ - q⁻) = f

B is the equilibrium matrix, f the load, and q⁺ and q⁻ the forces in tension and in compression.
The stiffest truss is the same one, scaled to the budget, and its compliance is the volume squared.
"""

import numpy as np
import scipy.sparse as sp

from trusstopo.analysis.operators import Operators
from trusstopo.arrays import Array
from trusstopo.engine.conic.cones import Cone
from trusstopo.engine.conic.linear import Columns, LinearProgram
from trusstopo.engine.conic.path import Iterate, Point
from trusstopo.linalg.gram import Gram
from trusstopo.models.convex.prices import PlasticPrices, Prices, StiffnessPrices
from trusstopo.models.convex.subproblem import ConeSubproblem, Snapshot, labels


class SingleCase(ConeSubproblem):
    def __init__(self, operators: Operators) -> None:
        self.operators = operators
        matrix = operators.equilibrium
        ids = operators.ids[operators.leaders]
        self.limits = operators.ground.properties.limits(ids)
        self.columns = labels(ids, 0, 2)
        self.rows = operators.freedoms.keys
        gram = Gram(matrix, operators.freedoms.blocks)
        self.program = LinearProgram(
            (operators.costs / self.limits).ravel(),
            sp.hstack([matrix, -matrix], format="csc").tocsr(),
            operators.load,
            Cone(2 * len(ids)),
            Columns(gram, signed=True),
        )

    def start(self, volume: float) -> Point:
        costs = self.program.c
        markup = costs.sum() / (2 * self.operators.volumes.sum())
        return Point(2 * volume * markup / (len(costs) * costs), np.zeros(len(self.rows)), costs)

    def _fill(self, point: Point, new: Array, old: Snapshot) -> None:
        costs = self.program.c
        slack = np.maximum(np.abs(costs - self.program.transpose @ point.y), old.gap * costs)
        point.z[new] = slack[new]
        point.x[new] = old.centrality / slack[new]

    def areas(self, point: Point) -> Array:
        return (point.x.reshape(2, -1) / self.limits).sum(axis=0)

    def slacks(self, point: Point) -> Array:
        return (point.z / self.program.c).reshape(2, -1).min(axis=0)

    def forces(self, point: Point) -> Array:
        return np.subtract(*point.x.reshape(2, -1))

    def prices(self, point: Point) -> Prices:
        return PlasticPrices(self.operators.ground, self.operators.freedoms.expand(point.y))


class SingleCaseStiffness(SingleCase):
    def objective(self, iterate: Iterate) -> float:
        return iterate.objective**2

    def prices(self, point: Point) -> Prices:
        field = self.operators.freedoms.expand(point.y)
        return StiffnessPrices(self.operators.ground, field, np.ones(1))
