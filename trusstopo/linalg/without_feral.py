"""Slower ordering and pivoting with SciPy alone, for machines that have no build of feral."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from types import ModuleType

import numpy as np
import scipy.sparse as sp
from scipy.linalg import LinAlgError, eigh

from trusstopo.arrays import Array

BLOCK = 128  # rows that join the front at a time
STABLE_PIVOT = 1e-3  # of the largest entry that it eliminates; a smaller one waits
SINGULAR = 1e-15


@cache
def feral() -> ModuleType | None:
    try:
        return import_module("feral")
    except ImportError:
        return None


def minimum_degree(links: Array, count: int) -> tuple[Array, Array, Array]:
    """Return a graph's order of elimination, with the parents and column lengths in it."""
    from scipy.sparse.csgraph import depth_first_order
    from scipy.sparse.linalg import splu

    ends = np.c_[links, links[::-1]]
    ends = ends[:, ends[0] != ends[1]]
    joined = sp.csc_array((np.ones(ends.shape[1]), tuple(ends)), (count, count))
    # No entry of this matrix's factor cancels, and it needs no pivoting.
    matrix = sp.csc_array(sp.diags_array(joined.sum(axis=0) + 1e-3) - joined)
    factor = splu(matrix, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    lower = sp.csc_array(factor.L)
    lower.eliminate_zeros()
    lower.sort_indices()
    lengths = np.diff(lower.indptr)
    parents = np.where(lengths > 1, np.append(lower.indices, 0)[lower.indptr[:-1] + 1], count)
    tree = sp.csr_array((np.ones(count), (parents, np.arange(count))), (count + 1, count + 1))
    branchwise = depth_first_order(tree, count, return_predecessors=False)[:0:-1]
    rank = np.append(np.argsort(branchwise), -1)
    return np.argsort(factor.perm_c)[branchwise], rank[parents[branchwise]], lengths[branchwise]


def _banded_order(matrix: sp.csr_array) -> Array:
    """Order the rows for a narrow band, with dense rows last, where they widen it least."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    counts = np.diff(matrix.indptr)
    is_dense = counts > 10 * np.sqrt(len(counts))
    rest = np.flatnonzero(~is_dense)
    order = reverse_cuthill_mckee(sp.csr_array(matrix[rest][:, rest]), symmetric_mode=True)
    return np.r_[rest[order], np.flatnonzero(is_dense)]


def negative_eigenvalues(matrix: sp.csc_array) -> int:
    """Count them by Sylvester's law. A dense front runs down the band and eliminates each block
    along its eigenvectors; those with a pivot too small to be stable wait for the next block."""
    rows = sp.csr_array(matrix)
    order = _banded_order(rows)
    rows = sp.csr_array(rows[order][:, order])
    front = np.zeros((0, 0))
    border = np.zeros(0, int)  # the rows of the front, after the directions that wait
    negatives = 0
    for first in range(0, len(order), BLOCK):
        block = rows[first : first + BLOCK]
        size = block.shape[0]
        waiting = len(front) - len(border)
        reached = np.r_[np.arange(first, first + size), border, block.indices]
        reached = np.unique(reached[reached >= first])
        places = np.r_[np.arange(waiting), waiting + np.searchsorted(reached, border)]
        grown = np.zeros((waiting + len(reached),) * 2)
        grown[np.ix_(places, places)] = front
        summed = waiting + size
        grown[waiting:summed, waiting:] += block[:, reached].toarray()
        pivots, directions = eigh(grown[:summed, :summed])
        coupling = directions.T @ grown[:summed, summed:]
        is_stable = np.abs(pivots) >= STABLE_PIVOT * np.abs(coupling).max(axis=1, initial=SINGULAR)
        negatives += int((pivots[is_stable] < 0).sum())
        taken, left = coupling[is_stable], coupling[~is_stable]
        rest = grown[summed:, summed:] - (taken.T / pivots[is_stable]) @ taken
        front = np.block([[np.diag(pivots[~is_stable]), left], [left.T, rest]])
        border = reached[size:]
    if len(front):
        raise LinAlgError("singular")
    return negatives


def pivoted(matrix: sp.csc_array) -> tuple[Callable[[Array], Array], int]:
    """Return a solver for a symmetric matrix, and the number of its negative eigenvalues."""
    from scipy.sparse.linalg import splu

    try:
        factor = splu(matrix)
    except RuntimeError as error:
        raise LinAlgError("singular") from error
    return factor.solve, negative_eigenvalues(matrix)
