"""A deck or a rafter: the truss has bars of one section all along a line."""

from collections.abc import Iterator

import numpy as np

from trusstopo.arrays import norms
from trusstopo.rules.rule import Form, LoadFreeRule
from trusstopo.structure.ground import GroundStructure, point_text
from trusstopo.structure.segments import Segments
from trusstopo.structure.truss import Truss


class Chords(LoadFreeRule):
    key = "chords"
    is_rechecked = False

    def is_stated(self, ground: GroundStructure) -> bool:
        return self.key in ground.stated

    def restrict(self, ground: GroundStructure, form: Form) -> Form:
        return form._replace(chords=tuple(ground.stated[self.key]))

    def faults(self, truss: Truss) -> Iterator[str]:
        pieces = Segments(truss.ground, truss.ground.stated[self.key])
        lengths = norms(pieces.ends[:, 1] - pieces.ends[:, 0])
        gaps = np.abs(pieces.bars(truss) @ truss.lengths - lengths) > 4 * pieces.margin
        for k, (start, end) in zip(pieces.chord[gaps], pieces.ends[gaps]):
            yield f"chords[{k + 1}] lacks bars between {point_text(start)} and {point_text(end)}"
        for k, along in enumerate(pieces.bars_by_chord(truss)):
            if len(np.unique(np.c_[truss.areas, truss.sections.inertias][along], axis=0)) > 1:
                yield f"the bars of chords[{k + 1}] differ in section"
