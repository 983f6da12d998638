"""A truss has few bars, and few distinct sections."""

from collections.abc import Iterator

import numpy as np

from trusstopo.arrays import Array, distinct_in_rows
from trusstopo.rules.batch import Batch
from trusstopo.rules.rule import Form, LoadFreeRule, OptionalRule
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.sections import Sections
from trusstopo.structure.truss import Truss, remembered


@remembered
def _labels(sections: Sections) -> Array:
    """Label sections alike if they have one area and one inertia."""
    keys = np.c_[sections.areas, sections.inertias]
    return np.unique(keys, axis=0, return_inverse=True)[1].ravel()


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
        counts = distinct_in_rows(_labels(batch.catalogue)[batch.picks])
        return counts[:, None] / batch.ground.stated[self.key]
