"""The lowest natural frequencies are no lower than their limits."""

from collections.abc import Iterator

import numpy as np

from trusstopo.analysis.modes import Modes
from trusstopo.arrays import Array
from trusstopo.rules.pencil import Pencil
from trusstopo.rules.rule import OptionalRule
from trusstopo.rules.terms import Context, Term
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss


def masses(ground: GroundStructure) -> Array:
    return np.zeros(len(ground.nodes)) if ground.masses is None else ground.masses


class Frequency(OptionalRule):
    key = "design.min_frequency"

    def missing(self, ground: GroundStructure) -> list[str]:
        return ["material.density"] * (ground.material.density is None)

    def checks(self, truss: Truss) -> Iterator[Check]:
        limits = truss.ground.stated[self.key]
        modes = Modes(truss)
        if modes.mechanisms:
            return
        found = modes.frequencies(masses(truss.ground), len(limits))
        for k, (least, own) in enumerate(zip(limits, found)):
            yield Check(
                f"frequency {k + 1}", least, float(own), "frequency", source=self.key, is_least=True
            )

    def terms(self, context: Context) -> list[Term]:
        """Mode k is above a frequency if eigenvalue k of K - ω² M is positive."""
        ground = context.truss.ground
        limits = np.array(ground.stated[self.key])
        rising = np.flatnonzero(limits > np.maximum.accumulate(np.r_[0, limits[:-1]]))
        return [
            Pencil(context, int(k), circular_frequency=2 * np.pi * limits[k], masses=masses(ground))
            for k in rising
        ]
