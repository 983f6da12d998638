"""What temperature and settlement impose on a truss.

With every freedom locked, a bar has the force E A (d·Δs / l - α ΔT), where s is the settlement of
the held joints. The freedoms then move to restore the balance, as under any load.
"""

from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array, dots
from trusstopo.structure.truss import Truss, remembered


class Imposed(NamedTuple):
    """Each array has a row for each case."""

    strains: Array  # α ΔT of each bar
    displacements: Array  # of the joints, in the directions that are held
    offsets: Array  # what those add to each bar's span
    loads: Array  # from the springs whose ground settles

    def of_cases(self, cases: Array | int | slice) -> "Imposed":
        return Imposed(*(values[cases] for values in self))

    def stretches(self, lengths: Array, directions: Array) -> Array:
        """Return each bar's elastic elongation while every freedom is locked."""
        return dots(self.offsets, directions) - self.strains * lengths


@remembered
def imposed_on(truss: Truss) -> Imposed | None:
    """Return None if the problem has neither temperature nor settlement."""
    if not truss.ground.loading.imposes:
        return None
    restraints = truss.restraints
    held = restraints.taken(truss.settlements)
    offsets = held[:, truss.bars[:, 1]] - held[:, truss.bars[:, 0]]
    loads = restraints.spring_forces(held - truss.settlements)
    return Imposed(truss.temperatures * truss.materials.expansions, held, offsets, loads)


def locked_forces(truss: Truss) -> Array:
    """Return the bars' forces while every freedom is locked, as (cases, bars)."""
    if (imposed := imposed_on(truss)) is None:
        return np.zeros((len(truss.ground.cases), len(truss.bars)))
    return truss.springs * imposed.stretches(truss.lengths, truss.directions)
