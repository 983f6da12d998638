"""Under a code, a bar is strong enough to hold the struts that lean on it, at any buckling factor.

With every strut leaning by 1/200, the brace of a straight chord takes 1% of the chord's force, as
in EN 1993-1-1, 5.3.3(4) and AISC 360, appendix 6. That is not added to a force of the same sign.
"""

from collections.abc import Iterator

import numpy as np

from trusstopo.analysis.imperfections import leaning_forces
from trusstopo.arrays import Array, largest
from trusstopo.codes.en1993.stability import SWAY
from trusstopo.rules.rule import Rule
from trusstopo.rules.stability import Stability, modes_of
from trusstopo.rules.standards import standard_of
from trusstopo.rules.strength import stress_check
from trusstopo.rules.struts import IDLE, compressions, strut_check
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss


def bracing_forces(truss: Truss) -> Array:
    """Of either sign, as (strength cases, bars). They are zero where the rule does not hold."""
    if "bracing" not in truss.analyses:
        pushes = compressions(truss.forces[: truss.ground.loading.strength])
        found = np.zeros(pushes.shape)
        modes = modes_of(truss)
        if Bracing().is_stated(truss.ground) and modes.count and not modes.mechanisms:
            found = leaning_forces(truss, pushes, SWAY)
        truss.analyses["bracing"] = found
    return truss.analyses["bracing"]


class Bracing(Rule):
    """A program has no rows for it. The search allows for it in the bars that it governs."""

    key = Stability.key

    def is_stated(self, ground: GroundStructure) -> bool:
        return Stability().is_stated(ground) and standard_of(ground).is_code

    def checks(self, truss: Truss) -> Iterator[Check]:
        braced = bracing_forces(truss)
        forces = truss.forces[: len(braced)]
        if not (braced > IDLE * largest(forces)).any():
            return
        pull = (braced + forces.clip(max=0)).clip(min=0)
        push = (forces.clip(min=0) - braced).clip(max=0)
        name = "bracing force"
        found = [stress_check(truss, pull, name), strut_check(truss, push, name)]
        check = max(found, key=lambda own: own.utilisation)
        yield check._replace(source=f"{check.source}; {standard_of(truss.ground).bracing_clause}")

    def not_covered(self, truss: Truss) -> Iterator[str]:
        if Stability().is_stated(truss.ground) and not self.is_stated(truss.ground):
            yield "imperfections"
