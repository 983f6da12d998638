"""Two bars at a joint open by at least an angle, which leaves room to connect them."""

from collections.abc import Iterator

import numpy as np

from trusstopo.arrays import Array, dots
from trusstopo.rules.bar_pairs import BarPairs
from trusstopo.rules.batch import Batch
from trusstopo.rules.rule import Form, LoadFreeRule
from trusstopo.rules.terms import Block, Context, Quantities, Term, numbered
from trusstopo.solution import Check
from trusstopo.structure.clashes import joint_angles
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss, remembered

APART = 3.0  # degrees: with no limit given, moving joints still keep bars from lying on each other
NEAR = 35.0  # degrees beyond the limit, within which a pair of bars gets a row


class _Cosines(Term):
    """Each cosine is scaled to change by about 1 when its angle changes by the limit."""

    lower = -np.inf

    def __init__(self, context: Context, least: float) -> None:
        truss = context.truss
        first, second, angles = joint_angles(truss.nodes, truss.bars)
        near = angles < least + NEAR
        floor = np.radians(np.minimum(angles, APART).clip(min=max(least, 1e-3)))[near]
        pairs = BarPairs.of_ends(first[near], second[near])
        scale = 1 / (floor * np.sin(np.minimum(floor, np.pi / 2)))
        self.count = len(floor)
        self.upper = np.cos(floor) * scale
        self.bars = np.array([pairs.first, pairs.second])
        self.factor = pairs.signs * scale
        self.at = context.at.direction[self.bars]
        self.rows = numbered(self.count, 1)

    def values(self, now: Quantities) -> Array:
        return self.factor * dots(*now.direction[self.bars])

    def slopes(self, now: Quantities) -> list[Block]:
        return [(self.factor[:, None] * now.direction[self.bars[::-1]], self.rows, self.at)]

    def curvature(self, now: Quantities, weights: Array) -> list[Block]:
        return [((weights * self.factor)[:, None], self.at[0], self.at[1])]


@remembered
def _narrow_pairs(layout: Truss, least: float) -> tuple[BarPairs, Array]:
    """Return the pairs of bars that could come near the limit, and the angle each must keep."""
    first, second, angles = joint_angles(layout.nodes, layout.bars)
    near = angles < least + 2 * NEAR
    floors = np.radians(np.minimum(angles[near], APART).clip(min=least))
    return BarPairs.of_ends(first[near], second[near]), floors


class Angles(LoadFreeRule):
    key = "design.min_angle"

    def least(self, ground: GroundStructure) -> float:
        return ground.stated.get(self.key, 0.0)

    def restrict(self, ground: GroundStructure, form: Form) -> Form:
        return form._replace(least_angle=self.least(ground))

    def checks(self, truss: Truss) -> Iterator[Check]:
        first, second, angles = joint_angles(truss.nodes, truss.bars)
        if (least := self.least(truss.ground)) and len(angles):
            k = angles.argmin()
            place = f"bars {truss.numbers[first[k] // 2]} and {truss.numbers[second[k] // 2]}"
            yield Check("angle", least, float(angles[k]), "angle", place, "", self.key, True)

    def screen(self, batch: Batch) -> Array:
        pairs, floors = _narrow_pairs(batch.layout, self.least(batch.ground))
        return floors / pairs.angles(batch.directions)

    def terms(self, context: Context) -> list[Term]:
        """Only the angles near the limit get rows, so the search rechecks."""
        least = self.least(context.truss.ground)
        limits = context.move_limits
        joints_move = limits is not None and (limits.high > limits.low).any()
        return [_Cosines(context, least)] if joints_move or least else []
