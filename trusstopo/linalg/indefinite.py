"""Pivoted LDLᵀ of symmetric matrices that may be indefinite, with their inertia."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.linalg import LinAlgError, lapack

from trusstopo.arrays import Array, distinct, largest
from trusstopo.linalg import without_feral
from trusstopo.linalg.cholesky import Cholesky

DENSE_SIZE = 300
DENSE_SHARE = 0.2  # of the entries, above which sparsity does not pay
Solver = Callable[[Array], Array]


def _dense(matrix: Array) -> tuple[Solver, int]:
    factors, pivots, singular = lapack.dsytrf(matrix, lower=True, lwork=64 * len(matrix))
    if singular:
        raise LinAlgError("singular")
    # Bunch-Kaufman takes a 2×2 pivot only if it has one eigenvalue of each sign.
    negatives = (np.diag(factors)[pivots > 0] < 0).sum() + (pivots < 0).sum() // 2
    return (lambda right: lapack.dsytrs(factors, pivots, right, lower=True)[0]), int(negatives)


class Symmetric:
    """Factors of a series of matrices, analysed again only when the pattern grows."""

    def __init__(self) -> None:
        self._kind: tuple[int, bool] | None = None
        self._keys = np.zeros(0, np.int64)
        self._analysis: Any = None

    def _lower(self, matrix: sp.csc_array, definite: bool) -> sp.csc_array:
        """Return the lower triangle in the pattern seen so far, since products drop zeros."""
        size = matrix.shape[0]
        entries = sp.tril(matrix, format="coo")
        keys = entries.col.astype(np.int64) * size + entries.row
        known = self._keys if self._kind == (size, definite) else keys[:0]
        self._kind = (size, definite)
        self._keys = distinct(np.r_[known, keys])
        if len(self._keys) > len(known):
            self._analysis = None
        values = np.bincount(self._keys.searchsorted(keys), entries.data, len(self._keys))
        starts = self._keys.searchsorted(np.arange(size + 1) * size)
        return sp.csc_array((values, self._keys % size, starts), matrix.shape)

    def _cholesky(self, matrix: sp.csc_array) -> tuple[Solver, int]:
        lower = self._lower(matrix, True)
        if self._analysis is None:
            self._analysis = Cholesky(lower, np.arange(lower.shape[0]))
        self._analysis.factor(lower.data)
        return self._analysis.solve, 0

    def _pivoted(self, matrix: sp.csc_array) -> tuple[Solver, int]:
        feral = without_feral.feral()
        if feral is None:
            return without_feral.pivoted(matrix)
        lower = self._lower(matrix, False)
        if self._analysis is None:
            self._analysis = feral.Solver(parallel=False)
        pattern = (index.astype(np.int64) for index in (lower.indptr, lower.indices))
        try:
            triangle = feral.CscMatrix(lower.shape[0], *pattern, lower.data)
            status, inertia = self._analysis.factor(triangle)
        except feral.FeralError as error:
            raise LinAlgError("singular") from error
        if status != feral.FactorStatus.SUCCESS or inertia.n_zero:
            raise LinAlgError("singular")
        return self._analysis.solve, inertia.n_neg

    def factor(self, matrix: sp.csc_array | Array, definite: bool = False) -> int:
        """Return the number of negative eigenvalues. A sparse matrix must store its whole diagonal.

        Raises LinAlgError if the matrix is singular, or is not `definite` as claimed.
        """
        size = matrix.shape[0]
        if sp.issparse(matrix) and (size <= DENSE_SIZE or matrix.size > DENSE_SHARE * size**2):
            matrix = sp.csc_array(matrix).toarray()
        if not np.isfinite(matrix.data if sp.issparse(matrix) else matrix).all():
            raise LinAlgError("the matrix is not finite")
        self.matrix = matrix
        self.scale = np.ones(size)
        magnitudes = abs(matrix)
        for _ in range(3):  # equilibrate, so that the pivots can be compared
            sums = self.scale * (magnitudes @ self.scale)
            self.scale /= np.sqrt(np.where(sums > 0, sums, 1.0))
        if isinstance(matrix, np.ndarray):
            self._solve, negatives = _dense(self.scale[:, None] * matrix * self.scale)
            return negatives
        scaled = matrix.copy()
        scaled.data *= self.scale[matrix.indices] * np.repeat(self.scale, np.diff(matrix.indptr))
        self._solve, negatives = (self._cholesky if definite else self._pivoted)(scaled)
        return negatives

    def solve(self, right: Array) -> Array:
        solution = np.zeros(len(right))
        left = right
        error = np.inf
        for _ in range(5):  # iterative refinement
            better = solution + self.scale * self._solve(self.scale * left)
            left = right - self.matrix @ better
            before = error
            error = largest(self.scale * left)
            if not error > before:
                solution = better
            if not 1e-14 * largest(self.scale * right) < error < before / 2:
                break
        return solution
