"""Model 3: the compliance φ(a) = f·K(a)⁻¹f as a function of the areas alone.

    minimise τ   subject to   φ_k(a) ≤ τ,   volume ≤ 1,   bounds on a

Every iterate is analysed, so it is a truss in equilibrium. Let u be its displacements, K_i the
stiffness of a unit of area i, W = [K_i u], and α_k the multiplier of case k. The Hessian
2 Σ α_k W_kᵀ K⁻¹ W_k is dense, but a Newton step does not need it. Let η be the change of the bar
forces that restores equilibrium, W da + B η = 0, where B is the equilibrium matrix. Then the
Hessian term is the energy of η, which is diagonal, and the step solves the normal equations of

                 a'    loose   spare   η
    equilibrium [ W                    B    ]
    compliance  [      I, -1           uᵀB  ]
    volume      [ lᵀ   1                    ]
    caps        [ I             I           ]

This is the Woodbury identity, in a form that the engine's sparse solver takes as it is.
"""

import numpy as np
import scipy.sparse as sp

from trusstopo.analysis.operators import Operators
from trusstopo.arrays import Array
from trusstopo.engine.conic.cells import ColumnMix
from trusstopo.engine.conic.cones import Cone, Scaling
from trusstopo.engine.conic.linear import Columns, LinearProgram
from trusstopo.engine.conic.path import Callback, Iterate, Point, follow
from trusstopo.engine.conic.steps import BarrierDescent
from trusstopo.linalg.gram import Gram
from trusstopo.models.convex.subproblem import Subproblem

SPREAD = 1e11  # between the largest and least terms that the Newton matrix can resolve


class Implicit(Subproblem):
    """Model 3 on one set of bars. Its x holds the areas above their floor, a slack for each case
    and for the volume, the largest compliance τ, and the room left under each area's cap."""

    def __init__(self, operators: Operators) -> None:
        self.operators = operators
        self.least, most = operators.bounds
        cases = operators.cases
        groups = operators.group_count
        matrix = operators.equilibrium
        count = matrix.shape[1]
        self.capped = np.flatnonzero(most < np.inf)
        caps = len(self.capped)
        self.cone = Cone(groups + cases + 2 + caps)
        self.cost = 1.0 * (np.arange(self.cone.scalars) == groups + cases + 1)
        self.owner = operators.per_column(operators.group)
        self.case = np.arange(count) // len(operators.leaders)
        self.volumes = operators.column_volumes
        self.stiffness = Gram(matrix, operators.freedoms.blocks)
        self._analysed = np.zeros(0)

        loose = np.c_[np.eye(cases + 1), np.r_[-np.ones(cases), 0]]
        budget = sp.csc_array(np.r_[np.zeros((cases, groups)), [operators.volumes]])
        self.linear = sp.block_array(
            [
                [budget, loose, None],
                [sp.eye_array(groups, format="csr")[self.capped], None, sp.eye_array(caps)],
            ],
            format="csc",
        )
        self.budget = max(1 - self.least @ operators.volumes, 1e-14)
        self.room = np.maximum(most - self.least, 1e-14 * self.least)
        self.right = np.r_[np.zeros(cases), self.budget, self.room[self.capped]]

        each = np.arange(count)
        works = sp.csc_array((np.ones(count), (self.case, each)), (len(self.right), count))
        sources = sp.block_array(
            [[matrix, None, matrix, None], [None, self.linear, None, works]], format="csc"
        )
        size = self.cone.scalars
        targets = np.r_[self.owner, np.arange(size), size + each, size + each]
        self.newton = ColumnMix(sources, targets, size + count)
        blocks = operators.freedoms.blocks
        blocks = np.r_[blocks, np.full(cases + 1, -1), blocks.max() + 1 + np.arange(caps)]
        self.equations = Columns(Gram(self.newton.matrix, blocks))

    def _split(self, v: Array) -> list[Array]:
        """Return images of the areas, case slacks, volume slack, τ and caps."""
        return np.split(v, np.cumsum([self.operators.group_count, self.operators.cases, 1, 1]))

    def _analyse(self, x: Array) -> None:
        """Set the area and strain of each column, and the compliance of each case."""
        areas = (self._split(x)[0] + self.least)[self.owner]
        if np.array_equal(areas, self._analysed):
            return
        matrix = self.operators.equilibrium
        load = self.operators.load
        self.stiffness.factor(areas / self.volumes)
        strains = np.zeros(len(areas))
        for _ in range(3):  # the later passes refine the first
            residual = load - matrix @ (areas * strains)
            strains += matrix.T @ self.stiffness.solve(residual) / self.volumes
        self._analysed = areas
        self.strains = strains
        self.compliances = np.bincount(self.case, areas * self.volumes * strains**2)

    def restored(self, x: Array) -> Array:
        self._analyse(x)
        _, slacks, _, top, _ = self._split(x)
        top[:] = (self.compliances + slacks).max()
        slacks[:] = np.maximum(slacks, top - self.compliances)
        return x

    def evaluate(self, point: Point) -> Iterate:
        x, y, z = point
        self._analyse(x)
        primal = self.right - self.linear @ x
        primal[: len(self.compliances)] -= self.compliances
        gains = np.bincount(self.owner, -y[self.case] * self.volumes * self.strains**2, len(x))
        dual = self.cost - self.linear.T @ y - gains - z
        objective = self.compliances.max()
        return Iterate(point, primal, dual, objective, -np.inf, x @ z / objective, 0.0)

    def factor(self, iterate: Iterate) -> None:
        self.point = iterate.point
        x, _, z = iterate.point
        self._analyse(x)
        ones = np.ones(len(self.owner))
        self.newton.set([self.strains, np.ones(len(x)), ones, self.strains * self.volumes])
        self.equations.gram.set_entries(self.newton.matrix.data)
        softness = self._analysed / (2 * self._split(z)[1][self.case] * self.volumes)
        # A little damping keeps the thick bars' terms from swamping those of the vanishing ones.
        extra = self._split(x)[0]
        self.damped = z.copy()
        natural = extra / (self.operators.volumes * iterate.objective)
        self.damped[: len(extra)] += extra / np.maximum(SPREAD * softness.min(), 10 * natural)
        rows = self.newton.matrix.tocsr()
        cone = Cone(self.newton.matrix.shape[1])
        self.step = LinearProgram(
            np.zeros(0), rows, np.zeros(rows.shape[0]), cone, self.equations, may_be_rough=False
        )
        self.step.factor(iterate, Scaling(cone, np.r_[x, softness], np.r_[self.damped, ones]))

    def direction(self, primal: Array | float, dual: Array | float, lifted: Array) -> Point:
        dofs = len(self.operators.load)
        none = np.zeros(len(self.owner))
        x, _, z = self.point
        dx, dy, _ = self.step.direction(
            np.r_[np.zeros(dofs), primal], np.r_[dual, none], np.r_[lifted * z / self.damped, none]
        )
        return Point(dx[: len(x)], dy[dofs:], (lifted - dx[: len(x)]) * z / x)

    def start(self, volume: float) -> Point:
        x = np.ones(self.cone.scalars)
        volumes = self.operators.volumes
        extra, slacks, unspent, top, spare = self._split(x)
        extra[:] = np.minimum(0.9 * self.budget / (len(extra) * volumes), self.room / 2)
        spare[:] = (self.room - extra)[self.capped]
        unspent[:] = self.budget - extra @ volumes
        self._analyse(x)
        top[:] = 1.1 * self.compliances.max()
        slacks[:] = top - self.compliances
        z = top / len(extra) / x
        _, shares, price, _, cap_prices = self._split(z)
        shares[:] = 1 / len(shares)
        price[:] = top
        return Point(x, -np.r_[shares, price, cap_prices], z)

    def solve(self, start: Point, gap: float, callback: Callback) -> list[Iterate]:
        rule = BarrierDescent(self, 0.3 * float(start.x @ start.z) / len(start.x))
        return follow(rule, self.evaluate(start), gap, callback)

    def areas(self, point: Point) -> Array:
        return self._split(point.x)[0] + self.least

    def slacks(self, point: Point) -> Array:
        self._analyse(point.x)
        return self._split(point.z)[0] / (self.compliances.max() * self.operators.volumes)

    def forces(self, point: Point) -> Array:
        self._analyse(point.x)
        return self._analysed * self.strains
