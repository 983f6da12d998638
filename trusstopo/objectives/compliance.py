"""The compliance of a truss, as an objective."""

from trusstopo.arrays import largest
from trusstopo.objectives.objective import Objective
from trusstopo.rules.terms import Context, Linear, Term, numbered
from trusstopo.structure.truss import Truss


class Compliance(Objective):
    """This is the work of the loads in the worst case, summed as the bars' strain energy."""

    def __call__(self, truss: Truss) -> float:
        return largest(truss.forces**2 @ (1 / truss.springs))

    def term(self, context: Context, unit: float = 1.0) -> Term:
        return Linear(1, [(1 / unit, numbered(1), context.at.ceiling)])
