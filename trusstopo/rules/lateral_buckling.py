"""A plane truss does not buckle sideways between its lateral supports.

By the general method of EN 1993-1-1, 6.3.4, each strut passes its buckling rule with α times its
force as its Euler load, where α is the least buckling factor of the whole grillage.
"""

from collections.abc import Iterator
from operator import attrgetter

import numpy as np

from trusstopo.analysis.grillage import Buckling, Grillage
from trusstopo.analysis.grillage_beams import Beams
from trusstopo.arrays import Array
from trusstopo.rules.batch import Batch
from trusstopo.rules.lateral_bars import resistances, rigidities
from trusstopo.rules.lateral_screen import screened
from trusstopo.rules.rule import OptionalRule, worst_bar
from trusstopo.rules.struts import compressions
from trusstopo.solution import Check
from trusstopo.structure import lateral_supports
from trusstopo.structure.lateral_supports import bought_holds, holds_of
from trusstopo.structure.truss import Truss, remembered

NAME = "sideways buckling"


@remembered
def grillage_of(truss: Truss) -> Grillage:
    """Where the problem states no lateral supports, the loaded joints stand for them."""
    stiffness, twist = holds_of(truss).with_bought(bought_holds(truss))
    if lateral_supports.KEY not in truss.ground.stated:
        stiffness = np.where(truss.loaded, np.inf, stiffness)
    beams = Beams(truss.lengths, truss.directions, *rigidities(truss.materials, truss.sections))
    return Grillage(truss, beams, stiffness, twist)


@remembered
def _buckling_of(truss: Truss) -> list[Buckling]:
    return list(map(grillage_of(truss).buckling, truss.strength_forces))


def _capacities(truss: Truss, pushes: Array, factors: Array) -> Array:
    euler_loads = np.where(pushes > 0, factors[:, None], 1.0) * np.where(pushes > 0, pushes, 1.0)
    return resistances(truss.ground, truss.materials, truss.sections, euler_loads)


class LateralBuckling(OptionalRule):
    key = lateral_supports.KEY
    needs_members = True
    is_costly = True

    def checks(self, truss: Truss) -> Iterator[Check]:
        if grillage_of(truss).is_mechanism:
            yield Check("sideways mechanisms", 1, 0, source=self.key)
            return
        if not truss.ground.is_loaded:
            return
        pushes = compressions(truss.strength_forces)
        factors = np.array([found.factor for found in _buckling_of(truss)])
        capacities = _capacities(truss, pushes, factors)
        yield worst_bar(
            truss,
            NAME,
            pushes,
            capacities,
            "force",
            "EN 1993-1-1, 6.3.4",
            attrgetter("strut_factor"),
        )

    def screen(self, batch: Batch) -> Array:
        return screened(batch)

    def not_covered(self, truss: Truss) -> Iterator[str]:
        if truss.ground.axes == 2 and not self.is_stated(truss.ground):
            yield "restraint out of plane"

    def notes(self, truss: Truss) -> Iterator[str]:
        if truss.ground.axes == 2 and truss.ground.is_loaded and not self.is_stated(truss.ground):
            yield (
                "The buckling factor is that in the truss's plane. "
                "Every joint is taken as held out of it."
            )
