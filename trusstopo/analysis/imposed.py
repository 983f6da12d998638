"""What temperature and settlement impose on a truss.

With every freedom locked, a bar has the force E A (d·Δs / l - α ΔT), where s is the settlement of
the ground under its joints. The freedoms then move to restore the balance, as under any load. They
are measured from that ground, so a spring's force loses no digits however stiff it is.
"""

from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array, dots
from trusstopo.structure.truss import Truss, remembered


class Imposed(NamedTuple):
    """Each array has a row for each case."""

    strains: Array  # α ΔT of each bar
    displacements: Array  # of the ground under each joint
    offsets: Array  # what those add to each bar's span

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
    settlements = truss.settlements
    offsets = settlements[:, truss.bars[:, 1]] - settlements[:, truss.bars[:, 0]]
    return Imposed(truss.temperatures * truss.materials.expansions, settlements, offsets)


def locked_forces(truss: Truss) -> Array:
    """Return the bars' forces while every freedom is locked, as (cases, bars)."""
    if (imposed := imposed_on(truss)) is None:
        return np.zeros((len(truss.ground.cases), len(truss.bars)))
    return truss.springs * imposed.stretches(truss.lengths, truss.directions)
