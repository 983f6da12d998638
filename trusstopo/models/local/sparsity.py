"""Sparse matrices whose entries come as blocks, in the same places every time."""

import math
from itertools import accumulate

import numpy as np
import scipy.sparse as sp

from trusstopo.arrays import Array
from trusstopo.rules.terms import Block


class SparsityPattern:
    """The places are sorted once, and later calls only copy values. Entries in a row or column
    that is not `live` are left out. Each call overwrites the matrix of the call before."""

    def __init__(self, live_rows: Array, live_columns: Array) -> None:
        self.live_rows = live_rows
        self.live_columns = live_columns
        self._views: list[Array] | None = None

    def _prepare(self, groups: list[list[Block]], offsets: Array | None) -> list[Array]:
        blocks = [(k, block) for k, group in enumerate(groups) for block in group]
        shapes = [np.broadcast(*block).shape for _, block in blocks]
        ends = [0, *accumulate(map(math.prod, shapes))]
        self._values = np.zeros(ends[-1])
        rows, columns = np.empty((2, ends[-1]), np.int32)
        for (k, (_, row, column)), shape, a, b in zip(blocks, shapes, ends, ends[1:]):
            rows[a:b].reshape(shape)[...] = row if offsets is None else row + offsets[k]
            columns[a:b].reshape(shape)[...] = column
        live = np.flatnonzero(self.live_rows[rows] & self.live_columns[columns])
        self._order = live[np.argsort(rows[live], kind="stable")]
        height = len(self.live_rows)
        starts = np.searchsorted(rows[self._order], np.arange(height + 1)).astype(np.int32)
        entries = (np.zeros(len(live)), columns[self._order], starts)
        self.latest = sp.csr_array(entries, (height, len(self.live_columns)))
        return [self._values[a:b].reshape(shape) for shape, a, b in zip(shapes, ends, ends[1:])]

    def matrix(self, groups: list[list[Block]], offsets: Array | None = None) -> sp.csr_array:
        """Sum the blocks, with the rows of each group moved down by its offset."""
        if self._views is None:
            self._views = self._prepare(groups, offsets)
        blocks = (block for group in groups for block in group)
        for view, block in zip(self._views, blocks):
            view[...] = block[0]
        self._values.take(self._order, out=self.latest.data)
        return self.latest


def weighted_rows(matrix: sp.csr_array, weights: Array) -> Array:
    """Return `weights @ matrix`, without the cost of making its transpose."""
    terms = matrix.data * weights.repeat(matrix.indptr[1:] - matrix.indptr[:-1])
    return np.bincount(matrix.indices, terms, matrix.shape[1]).astype(float, copy=False)
