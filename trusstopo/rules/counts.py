"""A truss has few bars, and few distinct sections."""

from collections.abc import Iterator

import numpy as np

from trusstopo.arrays import Array
from trusstopo.rules.batch import Batch
from trusstopo.rules.rule import Form, LoadFreeRule, OptionalRule
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss


class MostBars(OptionalRule, LoadFreeRule):
    key = "design.most_bars"
    is_rechecked = False

    def restrict(self, ground: GroundStructure, form: Form) -> Form:
        return form._replace(most_bars=ground.stated[self.key])

    def checks(self, truss: Truss) -> Iterator[Check]:
        yield Check(
            "number of bars", len(truss.ids), truss.ground.stated[self.key], source=self.key
        )


class MostSections(OptionalRule, LoadFreeRule):
    key = "section.most_sections"
    is_rechecked = False

    def restrict(self, ground: GroundStructure, form: Form) -> Form:
        return form._replace(most_sections=ground.stated[self.key])

    def checks(self, truss: Truss) -> Iterator[Check]:
        count = len(np.unique(np.c_[truss.areas, truss.sections.inertias], axis=0))
        yield Check("number of sections", count, truss.ground.stated[self.key], source=self.key)

    def screen(self, batch: Batch) -> Array:
        counts = 1 + np.count_nonzero(np.diff(np.sort(batch.areas)), axis=1)
        return counts[:, None] / batch.ground.stated[self.key]
