"""The forces are those of a linear elastic truss: each is its bar's stiffness times its stretch."""

from collections.abc import Iterator

import numpy as np

from trusstopo.analysis.imposed import locked_forces
from trusstopo.arrays import Array, dots, largest, norms
from trusstopo.rules.rule import CHECK_TOLERANCE, LoadFreeRule
from trusstopo.structure.truss import Truss, resisted, spans

DISPLACEMENT_ERROR = 1e-14  # of a displacement
WORK_TOLERANCE = 5 * CHECK_TOLERANCE
MOST_ROUNDING = 1e-5  # of the largest stress, and of the largest force


def _false_work(truss: Truss, free_stretches: Array) -> Array:
    """Tell in which cases the outer forces do other work than the bars' forces. A nearly free joint
    turns the least error in equilibrium into such work."""
    restraints = truss.restraints
    assert truss.displacements is not None
    on_held = restraints.taken(resisted(truss.nodes, truss.bars, truss.forces))
    outer = restraints.free(truss.loads + truss.spring_forces) + on_held
    works = (outer * truss.displacements).sum(axis=(1, 2))
    energies = truss.forces**2 @ (1 / truss.springs)
    errors = works - energies - (truss.forces * free_stretches).sum(axis=1)
    of_springs = np.abs(truss.spring_forces * truss.displacements).sum(axis=(1, 2))
    scale = (energies + of_springs + locked_forces(truss) ** 2 @ (1 / truss.springs)).max()
    return ~(np.abs(errors) <= WORK_TOLERANCE * scale)


class Elasticity(LoadFreeRule):
    """Patterns are sums of elastic responses, so they need no check of their own."""

    is_rechecked = False

    def faults(self, truss: Truss) -> Iterator[str]:
        cases = truss.ground.cases
        if truss.displacements is None:
            yield "the displacements are missing"
            return
        springs = truss.springs
        free_stretches = truss.temperatures * truss.materials.expansions * truss.lengths
        sizes = np.abs(truss.forces) + np.abs(locked_forces(truss))
        for k, (u, forces) in enumerate(zip(truss.displacements, truss.forces)):
            stretches = dots(spans(u, truss.bars), truss.directions) - free_stretches[k]
            errors = np.abs(springs * stretches - forces)
            rounding = DISPLACEMENT_ERROR * springs * norms(u)[truss.bars].sum(axis=1)
            # Without a cap, a mechanism that moves without limit would excuse any force.
            rounding = np.minimum(
                rounding, MOST_ROUNDING * truss.areas * largest(sizes[k] / truss.areas)
            )
            rounding = rounding.clip(max=MOST_ROUNDING * largest(sizes[k]))
            if not (errors <= CHECK_TOLERANCE * largest(sizes[k]) + rounding).all():
                yield f"the forces of case '{cases[k]}' are not those of an elastic truss"
        for k in np.flatnonzero(_false_work(truss, free_stretches)).tolist():
            yield f"the work of case '{cases[k]}' is not the energy in the bars"
