"""Areas lie within their bounds, and linked bars share one. Programs build both into unknowns."""

from collections.abc import Iterator

import numpy as np

from trusstopo.arrays import group_max
from trusstopo.rules.rule import CHECK_TOLERANCE, LoadFreeRule
from trusstopo.structure.symmetry import area_groups, with_images
from trusstopo.structure.truss import Truss


class Areas(LoadFreeRule):
    is_rechecked = False

    def faults(self, truss: Truss) -> Iterator[str]:
        ground = truss.ground
        areas = truss.areas
        groups = ground.properties.groups
        least, most = truss.bounds
        for bar in np.flatnonzero(areas != areas.clip(least, most))[:1]:
            cause = ", whose group says that it exists with another" * int(least[bar] == most[bar])
            yield f"an area lies outside its bounds, at bar {truss.numbers[bar]}{cause}"
        if ground.properties.keeps_all and len(areas) < ground.candidates.count:
            yield "a candidate is missing although all must be kept"
        if len(with_images(ground.candidates, truss.ids, ground.mirrors)) > len(areas):
            yield "a bar has no mirror image"
            return
        group = area_groups(ground, truss.ids, ground.mirrors)
        if (areas < (1 - CHECK_TOLERANCE) * group_max(areas, group, len(areas))[group]).any():
            yield "linked bars differ in area"
        if groups is not None and len(groups.whole(truss.ids)) > len(areas):
            yield "a group lacks some of its bars"
