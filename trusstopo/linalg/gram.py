"""The matrix C diag(w) Cᵀ for a sparse C of fixed pattern, assembled and factorised.

A stiffness matrix has this form, and so has every reduced Newton system of the convex models.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import scipy.sparse as sp
from scipy.linalg import LinAlgError

from trusstopo.arrays import Array, distinct_places
from trusstopo.linalg.cholesky import Cholesky

LEAST_SHIFT = 1e-14  # the share of the diagonal that is added, to outweigh rounding in a pivot
SINGLE_SHIFT = 2e-7  # likewise, in single precision
LARGEST_SHIFT = 1e-4
COSTLY = 1e8  # flops, from which a factorisation outweighs the solves that go with it


class Squares:
    """The lower triangle of C diag(w) Cᵀ: its pattern, with the whole diagonal, and its values."""

    def __init__(self, columns: sp.csc_array) -> None:
        columns.sum_duplicates()
        size = columns.shape[0]
        widths = np.diff(columns.indptr)
        # Columns of one width form a dense table, whose products are taken all at once.
        self.sequence = np.argsort(widths, kind="stable")
        self.tables = [
            (columns.indptr[:-1][widths == width][:, None] + np.arange(width))
            for width in np.flatnonzero(np.bincount(widths))
        ]
        rows = columns.indices.astype(np.int64)
        keys = np.concatenate(
            [np.arange(size) * (size + 1)]
            + [(low * size + high).ravel() for high, low in self._pairs(rows)]
        )
        keys, slots = distinct_places(keys)
        starts = np.r_[0, np.cumsum((widths * (widths + 1) // 2)[self.sequence])]
        self.scatter = sp.csc_array(
            (np.empty(starts[-1]), slots[size:], starts), shape=(len(keys), len(widths))
        )
        self.diagonal = slots[:size].copy()
        self.lower = sp.csc_array(
            (np.ones(len(keys)), keys % max(size, 1), np.r_[self.diagonal, len(keys)]), (size, size)
        )
        self.set_entries(columns.data)

    def _pairs(self, entries: Array) -> Iterator[tuple[Array, Array]]:
        for table in self.tables:
            values = entries[table]
            high, low = np.tril_indices(table.shape[1])
            yield values.take(high, axis=1), values.take(low, axis=1)

    def set_entries(self, entries: Array) -> None:
        """Give C new values, in the order of its sorted pattern."""
        products = [(high * low).ravel() for high, low in self._pairs(entries)]
        self.scatter.data = np.concatenate([np.empty(0), *products])

    def values(self, weights: Array) -> Array:
        return self.scatter @ weights[self.sequence]


def positive(diagonal: Array) -> Array:
    """Return the diagonal with a tiny positive entry for each empty row."""
    return np.where(diagonal > 0, diagonal, LEAST_SHIFT * (diagonal.max(initial=0.0) or 1.0))


class Gram(Squares):
    """A factor of C diag(w) Cᵀ. `blocks` labels rows to keep together, and dense rows with -1."""

    rough_down_to = 1e-4  # the gap of an interior point, under which a rough factor is of no use

    def __init__(self, columns: sp.csc_array, blocks: Array) -> None:
        super().__init__(columns)
        self.cholesky = Cholesky(self.lower, blocks)
        self.is_costly = self.cholesky.flops > COSTLY
        self.shift = LEAST_SHIFT

    def damping(self, rough: bool) -> float:
        """Return how far an interior-point method must cap its largest weights for this factor."""
        return 0.0

    def factor(self, weights: Array, rough: bool = False) -> bool:
        """Factorise with the least regularisation that succeeds. Return whether that was done in
        single precision, as it is where a `rough` factor will do and saves time."""
        values = self.values(weights)
        diagonal = positive(values[self.diagonal])
        if rough and self.is_costly:
            values[self.diagonal] = diagonal * (1 + SINGLE_SHIFT)
            with suppress(LinAlgError):
                self.cholesky.factor(values.astype(np.float32))
                return True
        while True:
            values[self.diagonal] = diagonal * (1 + self.shift)
            try:
                self.cholesky.factor(values)
                return False
            except LinAlgError:
                if self.shift >= LARGEST_SHIFT:
                    raise
                self.shift *= 10

    def solve(self, right: Array) -> Array:
        return self.cholesky.solve(right)
