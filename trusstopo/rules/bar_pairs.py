"""Pairs of bars that meet at a joint, and their angles in each variant of a batch."""

from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array, dots


class BarPairs(NamedTuple):
    first: Array
    second: Array
    signs: Array  # 1 if both bars leave their joint or both arrive, and otherwise -1

    @classmethod
    def of_ends(cls, first: Array, second: Array) -> "BarPairs":
        """End k belongs to bar k // 2."""
        return cls(first // 2, second // 2, np.where(first % 2 == second % 2, 1.0, -1.0))

    def angles(self, directions: Array) -> Array:
        """Return radians above 0, as (variants, pairs)."""
        cosines = self.signs * dots(directions[:, self.first], directions[:, self.second])
        return np.arccos(cosines.clip(-1, 1 - 1e-12))
