"""Sparse positive definite matrices."""

import numpy as np
import scipy.sparse as sp


def laplacian(side):
    line = sp.diags_array([-1.0, 2.1, -1.0], offsets=[-1, 0, 1], shape=(side, side))
    return sp.csc_array(sp.kronsum(line, line))


def random_system(rng, count, links, shared):
    """Blocks of one to three rows, linked at random, and some rows that touch all."""
    blocks = rng.permutation(np.repeat(np.arange(count), rng.integers(1, 4, count)))
    member = sp.csr_array((np.ones(len(blocks)), (np.arange(len(blocks)), blocks)))
    ends = rng.integers(0, count, 2 * links)
    pairs = sp.csc_array((np.ones(2 * links), (ends, np.arange(2 * links) // 2)), (count, links))
    columns = sp.vstack([member @ pairs, np.ones((shared, links))], format="csc")
    columns.data = rng.normal(size=columns.nnz)
    matrix = sp.csc_array(columns @ columns.T + sp.eye_array(columns.shape[0]))
    lower = sp.tril(matrix, format="csc")
    lower.sort_indices()
    return matrix, lower, np.r_[blocks, np.full(shared, -1)]
