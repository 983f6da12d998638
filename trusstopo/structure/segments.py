"""The joints and bars of a truss that lie on some polylines."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from trusstopo.arrays import Array
from trusstopo.structure.clashes import from_segments
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss


class Segments:
    """The straight pieces of some chords. `ends` is (pieces, 2, axes)."""

    def __init__(self, ground: GroundStructure, lines: Sequence[Array]) -> None:
        pieces = [(k, ends) for k, line in enumerate(lines) for ends in pairwise(line)]
        self.ends = np.reshape([ends for _, ends in pieces], (-1, 2, ground.axes))
        self.chord = np.array([k for k, _ in pieces], int)
        self.margin = ground.domain.margin

    def __len__(self) -> int:
        return len(self.ends)

    def joints(self, truss: Truss) -> Array:
        """Tell whether each joint lies on each piece, as (pieces, joints)."""
        return from_segments(truss.nodes, self.ends[:, :1], self.ends[:, 1:]) <= self.margin

    def bars(self, truss: Truss) -> Array:
        return self.joints(truss)[:, truss.bars].min(axis=2)

    def bars_by_chord(self, truss: Truss) -> list[Array]:
        along = self.bars(truss)
        return [along[self.chord == k].any(axis=0) for k in np.unique(self.chord)]
