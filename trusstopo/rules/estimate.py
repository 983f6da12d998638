"""A quick analysis, from which each rule estimates the sections that it needs."""

import numpy as np

from trusstopo.analysis.assembly import Assembly
from trusstopo.analysis.dense import DenseStatics
from trusstopo.analysis.imposed import imposed_on
from trusstopo.arrays import Array
from trusstopo.rules.terms import Allowance
from trusstopo.structure.truss import Truss


class Estimate:
    """Every joint has its freedoms, so that one without a bar counts as a mechanism."""

    def __init__(self, truss: Truss, allowance: Allowance) -> None:
        self.truss = truss
        self.allowance = allowance
        used = np.ones(len(truss.nodes), bool)
        self.assembly = Assembly(truss.restraints, truss.bars, used, dense=True)
        self.equilibrium = self.assembly.equilibrium(truss.directions)

    def analyse(self, areas: Array) -> bool:
        """Find the response with these areas, and tell whether the stiffness is regular. `pull`
        and `push` are then each bar's greatest tension and compression, with their allowances."""
        truss = self.truss
        self.areas = areas
        springs = truss.materials.moduli * areas / truss.lengths
        self.statics = DenseStatics(self.equilibrium, springs, self.assembly.support_stiffness)
        loads = self.assembly.reduced(truss.loads_with(areas))
        imposed = imposed_on(truss)
        stretches = imposed.stretches(truss.lengths, truss.directions) if imposed else None
        self.u, self.forces = self.statics.response(loads, stretches)
        for_strength = self.forces[: truss.ground.loading.strength]
        self.pull = (for_strength.max(axis=0) + self.allowance.pull).clip(min=0)
        self.push = (self.allowance.push - for_strength.min(axis=0)).clip(min=0)
        return not self.statics.is_singular
