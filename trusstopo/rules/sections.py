"""Every new bar has one of the problem's sections, of at least its least area."""

from collections.abc import Iterator

import numpy as np

from trusstopo.rules.rule import OptionalRule, Rule, worst_bar
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.shapes import Shape
from trusstopo.structure.truss import Truss


def _new(truss: Truss) -> np.ndarray:
    groups = truss.ground.properties.groups
    return np.ones(len(truss.ids), bool) if groups is None else np.isnan(groups.area[truss.ids])


class LeastArea(OptionalRule):
    key = "section.least_area"

    def checks(self, truss: Truss) -> Iterator[Check]:
        least = truss.ground.stated[self.key] * _new(truss)
        yield worst_bar(truss, "least area", least, truss.areas, "area", self.key)._replace(
            is_least=True
        )


class Listed(Rule):
    key = "section.catalogue"

    def is_stated(self, ground: GroundStructure) -> bool:
        return ground.sections.catalogue is not None

    def faults(self, truss: Truss) -> Iterator[str]:
        catalogue = truss.ground.sections.catalogue
        assert catalogue is not None
        picks = np.full(len(truss.ids), -1) if truss.picks is None else truss.picks
        strange = _new(truss) & (picks < 0)
        if truss.given is None:
            strange |= _new(truss) & (catalogue.areas[picks] != truss.areas)
        for number in truss.numbers[strange][:1]:
            yield (
                f"bar {number} has none of the listed sections; "
                "if it exists already, say so in [[groups]]"
            )


class Existing(Rule):
    """A bar that exists already is the one that its group says. `Areas` sees to its area."""

    key = "groups"

    def is_stated(self, ground: GroundStructure) -> bool:
        return ground.sections.existing is not None

    def faults(self, truss: Truss) -> Iterator[str]:
        existing = truss.ground.sections.existing
        groups = truss.ground.properties.groups
        assert existing is not None and groups is not None
        rows = groups.section[truss.ids]
        is_known = (rows >= 0) & (existing.shapes[rows] != Shape.AREA_ONLY)
        for bar in np.flatnonzero(is_known & (truss.inertias > existing.inertias[rows]))[:1]:
            yield (
                f"groups: bar {truss.numbers[bar]} exists as {existing.names[rows[bar]]}, "
                "and the truss gives it more inertia"
            )
