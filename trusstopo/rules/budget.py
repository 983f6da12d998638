"""The stiffest truss: the volume is within a budget, and a ceiling on the compliance is lowered."""

from collections.abc import Iterator

import numpy as np

from trusstopo.rules.rule import LoadFreeRule
from trusstopo.rules.terms import Context, Linear, Term, numbered
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss

SUM_ERROR = 1e-12


class Budget(LoadFreeRule):
    key = "design.volume"

    def missing(self, ground: GroundStructure) -> list[str]:
        given = {"material.young": ground.material.young, self.key: ground.volume}
        return [key for key, value in given.items() if value is None]

    def faults(self, truss: Truss) -> Iterator[str]:
        if truss.volume > (1 + SUM_ERROR) * (truss.ground.volume or 0.0):
            yield "the volume exceeds the budget"

    def terms(self, context: Context) -> list[Term]:
        """These rows are for joints that stay where they are."""
        truss = context.truss
        at = context.at
        loads = truss.applied_loads
        work = (loads[loads != 0], np.nonzero(loads)[0], at.displacement[loads != 0])
        ceiling = (-1.0, numbered(len(loads)), at.ceiling)
        return [
            Linear(len(loads), [work, ceiling], -np.inf, 0.0),
            Linear(1, [(truss.lengths, numbered(1), at.area)], -np.inf, truss.ground.volume or 0.0),
        ]
