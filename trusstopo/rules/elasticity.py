"""The forces are those of a linear elastic truss: each is its bar's stiffness times its stretch."""

from collections.abc import Iterator

import numpy as np

from trusstopo.arrays import dots, largest, norms
from trusstopo.rules.rule import CHECK_TOLERANCE, LoadFreeRule
from trusstopo.structure.truss import Truss, spans

DISPLACEMENT_ERROR = 1e-14  # of a displacement
WORK_TOLERANCE = 5 * CHECK_TOLERANCE
MOST_ROUNDING = 1e-5  # of the largest stress, and of the largest force


class Elasticity(LoadFreeRule):
    """Patterns are sums of elastic responses, so they need no check of their own."""

    is_rechecked = False

    def faults(self, truss: Truss) -> Iterator[str]:
        ground = truss.ground
        if truss.displacements is None:
            yield "the displacements are missing"
            return
        springs = truss.springs

        for case, u, forces in zip(ground.cases, truss.displacements, truss.forces):
            errors = np.abs(springs * dots(spans(u, truss.bars), truss.directions) - forces)
            rounding = DISPLACEMENT_ERROR * springs * norms(u)[truss.bars].sum(axis=1)
            # Without a cap, a mechanism that u without limit would excuse any force.
            rounding = np.minimum(
                rounding, MOST_ROUNDING * truss.areas * largest(forces / truss.areas)
            )
            rounding = rounding.clip(max=MOST_ROUNDING * largest(forces))
            if not (errors <= CHECK_TOLERANCE * largest(forces) + rounding).all():
                yield f"the forces of case '{case}' are not those of an elastic truss"
        # A nearly free joint turns the least error in equilibrium into false work.
        energies = truss.forces**2 @ (1 / springs)
        works = (truss.restraints.free(truss.loads) * truss.displacements).sum(axis=(1, 2))
        for k in np.flatnonzero(~(np.abs(works - energies) <= WORK_TOLERANCE * energies.max())):
            yield f"the work of case '{ground.cases[k]}' is not the energy in the bars"
