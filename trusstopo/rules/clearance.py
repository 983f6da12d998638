"""No bar lies on another or passes through a joint, and none crosses another unless it may."""

from collections.abc import Iterator

import numpy as np

from trusstopo.rules.rule import Form, LoadFreeRule
from trusstopo.solution import Check
from trusstopo.structure import clashes
from trusstopo.structure.candidates import pair_keys
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss


class Clearance(LoadFreeRule):
    key = "design.crossings"
    is_rechecked = False

    def allows_crossings(self, ground: GroundStructure) -> bool:
        return ground.stated.get(self.key, ground.keeps("bars"))

    def restrict(self, ground: GroundStructure, form: Form) -> Form:
        return form._replace(may_cross=self.allows_crossings(ground))

    def checks(self, truss: Truss) -> Iterator[Check]:
        ground = truss.ground
        bars = truss.bars
        numbers = truss.numbers
        margin = ground.domain.margin
        hits = clashes.through_joints(truss.nodes, bars, np.unique(bars), margin)
        places = [f"bar {numbers[bar]} and node {node + 1}" for bar, node in hits]
        first = np.unique(pair_keys(bars, len(truss.nodes)), return_index=True)[1]
        places += [f"bar {number}, which repeats another" for number in np.delete(numbers, first)]
        yield Check("overlaps", len(places), 0, place="".join(places[:1]), source="geometry")
        if not self.allows_crossings(ground):
            pairs = numbers[clashes.crossings(truss.nodes, bars, bars, margin)]
            place = "".join(f"bars {a} and {b}" for a, b in pairs[:1])
            yield Check("crossings", len(pairs) // 2, 0, place=place, source=self.key)
