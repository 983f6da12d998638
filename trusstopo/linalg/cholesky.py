"""Cholesky factors of a series of matrices with one pattern, analysed once.

Callers pass values alone, so that the pattern cannot change, and the values are checked here, above
the back ends. CHOLMOD would give wrong answers to either fault without complaint.
"""

import os
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.linalg import LinAlgError, lapack

from trusstopo.arrays import Array
from trusstopo.linalg.multifrontal import Multifrontal

DENSE_SIZE = 200  # up to here LAPACK beats the sparse set-up


class Dense:
    def __init__(self, lower: sp.csc_array, blocks: Array) -> None:
        self.size = lower.shape[0]
        self.flops = self.size**3 / 3
        self.places = lower.tocoo().coords

    def factor(self, values: Array) -> None:
        matrix = np.zeros((self.size, self.size), order="F")
        matrix[self.places] = values
        self.lower, failed = lapack.dpotrf(matrix, lower=True, overwrite_a=True, clean=False)
        if failed:
            raise LinAlgError("not positive definite")

    def solve(self, right: Array) -> Array:
        return lapack.dpotrs(self.lower, right, lower=True)[0] if self.size else right


class ScikitSparse:
    flops = 0.0  # the binding does not tell

    def __init__(self, lower: sp.csc_array, blocks: Array) -> None:
        from sksparse import cholmod

        self.failure = cholmod.CholmodNotPositiveDefiniteError
        self.matrix = sp.csc_matrix(lower, dtype=float, copy=True)
        self.lower = cholmod.analyze(self.matrix, mode="supernodal")

    def factor(self, values: Array) -> None:
        self.matrix.data = values.astype(float)
        try:
            self.lower.cholesky_inplace(self.matrix)
        except self.failure as error:
            raise LinAlgError("not positive definite") from error

    def solve(self, right: Array) -> Array:
        return self.lower(right)


BACK_ENDS: dict[str, Any] = {
    "dense": Dense,
    "multifrontal": Multifrontal,
    "scikit-sparse": ScikitSparse,
}


@cache
def _has_sksparse() -> bool:
    """Whether scikit-sparse is installed, in a version with the API that is used here."""
    if not find_spec("sksparse"):
        return False
    from importlib.metadata import version

    with suppress(ImportError):
        return version("scikit-sparse").startswith("0.4.")
    return False


def sparse_back_end() -> str:
    wanted = os.environ.get("TRUSSTOPO_CHOLMOD") == "scikit-sparse"
    return "scikit-sparse" if wanted and _has_sksparse() else "multifrontal"


class Cholesky:
    """Factors of matrices whose lower triangle has the sorted pattern `lower`, diagonal included.
    `blocks` labels rows with entries in the same places from 0, and dense rows with -1."""

    def __init__(self, lower: sp.csc_array, blocks: Array, back_end: str | None = None) -> None:
        self.entries = lower.nnz
        back_end = back_end or ("dense" if lower.shape[0] <= DENSE_SIZE else sparse_back_end())
        self.back_end = BACK_ENDS[back_end](lower, blocks)
        self.flops: float = self.back_end.flops

    def factor(self, values: Array) -> None:
        """Factorise. Values in single precision allow a factor in single precision."""
        if len(values) != self.entries:
            raise ValueError("the values do not fit the analysed pattern")
        if not np.isfinite(values).all():
            raise LinAlgError("the matrix is not finite")
        self.back_end.factor(values)

    def solve(self, right: Array) -> Array:
        return self.back_end.solve(right)
