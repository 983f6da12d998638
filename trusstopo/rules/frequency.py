"""The lowest natural frequencies are no lower than their limits."""

from collections.abc import Iterator

import numpy as np

from trusstopo.analysis.modes import modes_of
from trusstopo.arrays import Array
from trusstopo.rules.batch import Batch
from trusstopo.rules.mode_screens import largest_eigenvalues
from trusstopo.rules.pencil import Pencil
from trusstopo.rules.rule import LoadFreeRule
from trusstopo.rules.terms import Context, Term
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss


class Frequency(LoadFreeRule):
    key = "design.min_frequency"
    is_rechecked = False
    is_costly = True

    def is_stated(self, ground: GroundStructure) -> bool:
        return bool(np.any(ground.stated.get(self.key, 0)))

    def missing(self, ground: GroundStructure) -> list[str]:
        return ["material.density"] if ground.material.density is None else []

    def checks(self, truss: Truss) -> Iterator[Check]:
        limits = truss.ground.stated[self.key]
        modes = modes_of(truss)
        if modes.mechanisms:
            return
        found = modes.frequencies(len(limits))
        for k, (least, value) in enumerate(zip(limits, found)):
            yield Check(
                f"frequency {k + 1}",
                least,
                float(value),
                "frequency",
                source=self.key,
                is_least=True,
            )

    def screen(self, batch: Batch) -> Array:
        """These are squares, which follow the areas as stresses do.
        Two more modes are held to the last limit, since they may be about to cross it."""
        limits = np.maximum.accumulate(np.pad(batch.ground.stated[self.key], (0, 2)))
        masses = batch.layout.materials.densities * batch.areas * batch.lengths
        inverses = largest_eigenvalues(batch, len(limits), masses, masses)
        return (2 * np.pi * limits) ** 2 * inverses * batch.ground.mass_scale

    def terms(self, context: Context) -> list[Term]:
        """Mode k is above a frequency if eigenvalue k of K - ω² M is positive."""
        ground = context.truss.ground
        limits = np.array(ground.stated[self.key])
        rising = np.flatnonzero(limits > np.maximum.accumulate(np.r_[0, limits[:-1]]))
        circular = 2 * np.pi * limits * np.sqrt(ground.mass_scale)  # so that ω² M is consistent
        return [Pencil(context, int(k), circular_frequency=circular[k]) for k in rising]
