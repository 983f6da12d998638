"""The plastic model with moving joints.

unknowns    the joints' moves, then the groups' areas, then each case's bar forces
"""

import numpy as np
import scipy.sparse as sp

from trusstopo.arrays import Array
from trusstopo.models.kinds import PLASTIC
from trusstopo.models.local.joints import Joints
from trusstopo.models.local.program import LocalProgram, Unknowns
from trusstopo.models.local.sparsity import SparsityPattern
from trusstopo.rules.terms import Block, Context, MoveLimits, Quantities, numbered
from trusstopo.structure.symmetry import area_groups, shared_bounds
from trusstopo.structure.truss import Truss


class JointsAndForces(Unknowns):
    def __init__(self, truss: Truss, move_limits: MoveLimits) -> None:
        ground = truss.ground
        self.context = Context(truss, move_limits)
        self.joints = Joints(self.context)
        group = area_groups(ground, truss.ids, ground.mirrors)
        least, most = shared_bounds(ground, truss.ids, group)
        self.areas = slice(self.joints.count, self.joints.count + len(least))
        self._area_column = self.areas.start + group
        self._force_column = self.areas.stop + numbered(*truss.forces.shape)
        unlimited = np.full(truss.forces.size, np.inf)
        self.lower = np.r_[self.joints.lower, least, -unlimited]
        self.upper = np.r_[self.joints.upper, most, unlimited]
        areas = np.bincount(group, truss.areas) / np.bincount(group)
        self.start = np.r_[np.zeros(self.joints.count), areas, truss.forces.ravel()]
        self._tangent = SparsityPattern(self.live(), np.ones(len(self.start), bool))
        self.program = LocalProgram(
            self, PLASTIC.objective.term(self.context), PLASTIC.terms(self.context)
        ).program

    @property
    def varying(self) -> list[Array]:
        return [*self.joints.varying, self.context.at.area, self.context.at.force]

    def quantities(self, x: Array) -> Quantities:
        unused = np.zeros(0)
        areas = x[self._area_column]
        forces = x[self._force_column]
        return Quantities(
            *self.joints.geometry(x), areas, 0 * areas, forces, unused, unused, unused
        )

    def tangent(self, now: Quantities) -> sp.csr_array:
        at = self.context.at
        sizes: list[Block] = [
            (1.0, at.area, self._area_column),
            (1.0, at.force, self._force_column),
        ]
        return self._tangent.matrix([self.joints.tangent(now), sizes])

    def curvature(self, now: Quantities, weights: Array) -> list[Block]:
        return self.joints.curvature(now, weights)
