"""A truss in the unknowns (t, u): bar volumes and the displacements of each case.

    model 2   minimise Σ t    subject to   K(t) u = f,   stresses and displacements within limits
    model 1   minimise τ      subject to   K(t) u = f,   f·u ≤ τ in each case,   Σ t ≤ V

A force is area times stress and all else is linear, so the only Hessian block is [K_i μ], between t
and u (Canelas 2005, section 4.2). Every bar's stress is limited, even where its volume vanishes.
"""

import numpy as np
import scipy.sparse as sp

from trusstopo.analysis.operators import Operators
from trusstopo.arrays import Array
from trusstopo.engine.nonlinear.program import Iterate
from trusstopo.models.kinds import Model
from trusstopo.models.local.program import LocalProgram, Unknowns
from trusstopo.models.local.sparsity import SparsityPattern
from trusstopo.rules.terms import Block, Context, Quantities, numbered
from trusstopo.structure.truss import Truss


class VolumesAndDisplacements(Unknowns):
    """x holds t, then u, then τ for model 1. The modulus is 1, and `operators` must not reduce by
    exact mirrors."""

    def __init__(self, operators: Operators, model: Model) -> None:
        self.operators = operators
        self.model = model
        self.groups = operators.group_count
        self.dofs = operators.freedoms.count
        self.size = self.groups + self.dofs + model.stiffest
        bare = Truss.of_candidates(operators.ground, operators.ids, np.zeros(len(operators.ids)))
        context = Context(bare, in_stresses=True)
        self.context = context
        unlimited = np.full(self.size - self.groups, np.inf)
        least, most = operators.bounds * operators.volumes
        self.lower = np.r_[least, -unlimited]
        self.upper = np.r_[most, unlimited]
        self._per_volume = 1 / operators.volumes[operators.group]
        self._strains = operators.equilibrium.T.tocoo()
        self._strains.data = (
            self._strains.data / operators.per_column(operators.lengths)[self._strains.row]
        )
        self._tangent = SparsityPattern(self.live(), np.ones(self.size, bool))
        self._constant = self._linear_blocks()

        self.program = LocalProgram(
            self, model.objective.term(context), model.terms(context)
        ).program

    @property
    def varying(self) -> list[Array]:
        at = self.context.at
        return [at.area, at.force, at.stress, at.displacement, at.ceiling[: self.model.stiffest]]

    def _linear_blocks(self) -> list[Block]:
        context = self.context
        at = context.at
        strains = self._strains
        node, axis, row, share = context.assembly.entries(np.arange(len(at.joint)))
        first_of_case = self.groups + context.assembly.count * numbered(self.operators.cases, 1)
        return [
            (self._per_volume, at.area, self.operators.group),
            (strains.data, at.stress.ravel()[strains.row], self.groups + strains.col),
            (share, at.displacement[:, node, axis], first_of_case + row),
            (1.0, at.ceiling, np.array(self.size - 1)),
        ]

    def displacements(self, x: Array) -> Array:
        return x[self.groups : self.groups + self.dofs]

    def quantities(self, x: Array) -> Quantities:
        operators = self.operators
        areas = x[operators.group] * self._per_volume
        stresses = (self._strains @ self.displacements(x)).reshape(operators.cases, -1)
        return Quantities(
            joint=operators.ground.nodes,
            length=operators.lengths,
            direction=operators.directions,
            area=areas,
            inertia=0 * areas,
            force=areas * stresses,
            stress=stresses,
            displacement=operators.freedoms.expand(self.displacements(x)),
            ceiling=x[-1:],
        )

    def tangent(self, now: Quantities) -> sp.csr_array:
        force_at = self.context.at.force
        strains = self._strains
        areas = now.area[strains.row % len(now.area)]
        forces: list[Block] = [
            (now.stress * self._per_volume, force_at, self.operators.group),
            (areas * strains.data, force_at.ravel()[strains.row], self.groups + strains.col),
        ]
        return self._tangent.matrix([self._constant, forces])

    def curvature(self, now: Quantities, weights: Array) -> list[Block]:
        at = self.context.at
        return [(weights[at.force], at.area, at.stress)]

    def variables(self, areas: Array, displacements: Array | None = None) -> Array:
        """Return x for these areas of the bars, and displacements as (cases, nodes, axes)."""
        operators = self.operators
        x = np.zeros(self.size)
        x[: self.groups] = operators.per_group(areas * operators.lengths)
        if displacements is not None:
            self.displacements(x)[:] = operators.freedoms.reduce(displacements)
        return x

    def truss(self, x: Array) -> Truss:
        now = self.quantities(x)
        return Truss.of_candidates(
            self.operators.ground, self.operators.ids, now.area, now.force, now.displacement
        )

    def significance(self, now: Iterate) -> Array:
        """Divide each bar's share of the volume by its multiplier's share of the slope."""
        volumes = now.point.x[: self.groups]
        places, signs, _ = self.program.sides
        at_floor = (places < self.groups) & (signs > 0)
        multipliers = np.bincount(places[at_floor], now.lam[at_floor], self.groups)  # 0 if given
        slacks = multipliers * volumes.sum() / abs(now.point.f)
        return (volumes / volumes.mean() / slacks)[self.operators.group]
