"""Factors of C diag(w) Cᵀ whose rows fall into parts, such as load cases, that some columns join.

A sparse factor of that matrix costs the cube of the number of parts. Here each part is eliminated
alone, and what is left has a row for each joining column, however many parts there are. With V the
joining columns, D their inverse weights, and K the sum of all the other squares, which has a block
for each part:

                    parts   shared   joining
    parts         [ K        E        V  ] [ y ]   [ r ]
    shared rows   [ Eᵀ       C        U  ] [ w ] = [ s ]
    joining       [ Vᵀ       Uᵀ      -D  ] [ t ]   [ 0 ]

Eliminating y leaves S = D + Vᵀ K⁻¹ V for t, and eliminating t leaves a few rows for w. K may be far
nearer to singular than the whole, so this is a rough factor, which needs refinement.
"""

from contextlib import suppress
from functools import cached_property

import numpy as np
import scipy.sparse as sp
from scipy.linalg import LinAlgError, cho_factor, cho_solve
from scipy.linalg.blas import dsymv, dtrsv

from trusstopo.arrays import Array
from trusstopo.linalg import blas, dense
from trusstopo.linalg.fronts import least_flops
from trusstopo.linalg.gram import COSTLY, Gram, Squares, positive
from trusstopo.linalg.threads import parallel_map

SHIFT = 2e-11  # of the diagonal: rounding grows as this falls, and the error it leaves as it rises
DAMPING = 5e-9
# So many joining columns, and rows of the parts, are taken at once, to fit the processor's cache.
BAND = 48
STACK = 5000
# In dense flops of the same duration: a term of a sparse product, and a pair in `Squares`.
SPARSE_TERM = 8
PAIR = 2000
AFFORDABLE = 1e12  # flops of a sparse factor, up to which it is there to fall back on


def _flops(columns: sp.csc_array, joining: int, parts: Array) -> float:
    sizes = np.bincount(parts[parts >= 0]).astype(float)
    terms = float(columns.indptr[joining]) * (joining / 2 + sizes.max(initial=0.0))
    return joining**3 / 3 + (sizes**3).sum() + 2 * SPARSE_TERM * terms


def gram_of(columns: sp.csc_array, blocks: Array, joining: int, parts: Array) -> "Gram | Coupled":
    """Return whichever of the two factorisations is faster."""
    if parts.max(initial=0) > 0:
        pairs = np.square(np.diff(columns.indptr), dtype=float).sum() / 2
        sparse = least_flops(columns[:, :joining], blocks) + PAIR * pairs
        if sparse > max(_flops(columns, joining, parts), 10 * COSTLY):
            return Coupled(columns, blocks, joining, parts, sparse < AFFORDABLE)
    return Gram(columns, blocks)


def _first_rows(matrix: sp.csr_array, count: int) -> sp.csr_array:
    """Return `matrix[:count]` without copying it."""
    rows = sp.csr_array((count, matrix.shape[1]))
    rows.data, rows.indices, rows.indptr = matrix.data, matrix.indices, matrix.indptr[: count + 1]
    return rows


class Stack:
    """The share of Vᵀ K⁻¹ V that comes from the parts `first` to `last`."""

    def __init__(self, inverses: Array, joins: sp.csr_array, first: int, last: int) -> None:
        width = inverses.shape[1]
        self.inverses = inverses[first:last].reshape(-1, width)
        self.count = len(self.inverses) // width
        self.joins = joins[:, first * width : last * width]
        columns, rows = self.joins.tocoo().coords
        self.by_part = sp.csr_array(
            (self.joins.data, (columns * self.count + rows // width, rows)),
            (joins.shape[0] * self.count, len(self.inverses)),
        )

    def products(self, first: int, last: int) -> Array:
        """Return the products of the joining columns `:last` with the columns `first:last`."""
        moves = self.by_part[first * self.count : last * self.count] @ self.inverses
        return _first_rows(self.joins, last) @ moves.reshape(last - first, -1).T.copy()


class Coupled:
    """An alternative to `Gram`, which it uses for an exact factor if it `falls_back`. `parts`
    labels each row from 0, and the last, shared rows with -1. Only the first `joining` columns
    touch more than one part."""

    is_costly = True
    rough_down_to = 0.0

    def __init__(
        self, columns: sp.csc_array, blocks: Array, joining: int, parts: Array, falls_back: bool
    ) -> None:
        self.columns = columns
        self.blocks = blocks
        self.joining = joining
        self.falls_back = falls_back
        self.is_rough = True
        self.squares = Squares(columns[:, joining:])
        # Every part is padded to the size of the largest; `places` finds the rows among them.
        labels = parts[parts >= 0]
        sizes = np.bincount(labels)
        self.width = width = int(sizes.max())
        rank = np.argsort(np.argsort(labels, kind="stable"))
        self.places = labels * width + rank - (np.cumsum(sizes) - sizes)[labels]
        self.inverses = np.zeros((len(sizes), width, width))
        self.schur = np.zeros((joining, joining))
        rows, columns = self.squares.lower.tocoo().coords
        self.inner = np.flatnonzero(rows < len(labels))
        self.slots = self.places[rows[self.inner]] * width
        self.slots += self.places[columns[self.inner]] % width

    @cached_property
    def _sparse(self) -> Gram:
        return Gram(self.columns, self.blocks)

    def set_entries(self, entries: Array) -> None:
        self.columns.data = entries
        self.squares.set_entries(entries[self.columns.indptr[self.joining] :])

    def _padded(self, rows: Array) -> Array:
        padded = np.zeros((len(self.inverses) * self.width, *rows.shape[1:]))
        padded[self.places] = rows
        return padded

    def _invert_parts(self, values: Array) -> None:
        def invert(part: Array) -> None:
            blas.factorise(part)
            blas.invert(part)
            part += np.tril(part, -1).T

        self.inverses[:] = np.eye(self.width)
        self.inverses.ravel()[self.slots] = values[self.inner]
        parallel_map(invert, self.inverses)

    def _factor_joining(self, joining: sp.csc_array, weights: Array) -> None:
        count = len(self.inverses)
        rows = self.places[joining.indices]
        shape = (self.joining, count * self.width)
        self.joins = sp.csr_array((joining.data, rows, joining.indptr), shape)
        step = max(STACK // self.width, 1)
        stacks = [Stack(self.inverses, self.joins, at, at + step) for at in range(0, count, step)]

        def assemble(first: int) -> None:
            last = min(first + BAND, self.joining)
            head, *rest = (stack.products(first, last) for stack in stacks)
            self.schur[first:last, :last] = sum(rest, head).T

        parallel_map(assemble, range(0, self.joining, BAND)[::-1])
        self.schur[np.diag_indices(self.joining)] += 1 / weights
        dense.factorise(self.schur, dense.shared)

    def _factor_shared(self, lower: Array, joining: Array) -> None:
        """Factorise the corner, given the shared rows of the lower triangle and those of V."""
        inner, corner = np.split(lower, [len(self.places)], axis=1)
        self.edge = self._padded(inner.T)
        by_part = self.edge.reshape(len(self.inverses), self.width, -1)
        moves = (self.inverses @ by_part).reshape(self.edge.shape)
        self.reach = joining - (self.joins @ moves).T
        self.response = np.array([self._solve_joining(row) for row in self.reach])
        corner = corner - self.edge.T @ moves + self.reach @ self.response.T
        self.corner = cho_factor(corner, lower=True, check_finite=False)

    def _eliminate(self, weights: Array, shift: float) -> None:
        joining = self.columns[:, : self.joining]
        inner = len(self.places)
        lower = self.squares.lower
        lower.data = self.squares.values(weights[self.joining :])
        whole = lower.data[self.squares.diagonal] + joining.power(2) @ weights[: self.joining]
        if not np.isfinite(whole).all():
            raise LinAlgError("the matrix is not finite")
        lower.data[self.squares.diagonal[:inner]] += shift * positive(whole[:inner])
        self._invert_parts(lower.data)
        self._factor_joining(joining[:inner], weights[: self.joining])
        if inner < len(whole):
            self._factor_shared(lower[inner:].toarray(), joining[inner:].toarray())

    def damping(self, rough: bool) -> float:
        return DAMPING if rough or not self.falls_back else 0.0

    def factor(self, weights: Array, rough: bool = False) -> bool:
        """Factorise, and return whether the factor is rough: it is if `rough` allows that, or if a
        sparse one costs too much."""
        self.is_rough = True
        if rough or not self.falls_back:
            for shift in (SHIFT, 30 * SHIFT, 1000 * SHIFT):
                with suppress(LinAlgError):
                    self._eliminate(weights, shift)
                    return True
        if not self.falls_back:
            raise LinAlgError("not positive definite")
        self.is_rough = False
        self._sparse.set_entries(self.columns.data)
        return self._sparse.factor(weights)

    def _solve_parts(self, right: Array) -> Array:
        parts = zip(self.inverses, right.reshape(-1, self.width))
        return np.concatenate([dsymv(1.0, inverse.T, rows) for inverse, rows in parts])

    def _solve_joining(self, right: Array) -> Array:
        return dtrsv(self.schur.T, dtrsv(self.schur.T, right, trans=1))

    def solve(self, right: Array) -> Array:
        if not self.is_rough:
            return self._sparse.solve(right)
        r = self._padded(right[: len(self.places)])
        w = right[len(self.places) :]
        y = self._solve_parts(r)
        t = self._solve_joining(self.joins @ y)
        if len(w):
            w = cho_solve(self.corner, w - y @ self.edge - self.reach @ t, check_finite=False)
            t += w @ self.response
            r -= self.edge @ w
        return np.r_[self._solve_parts(r - self.joins.T @ t)[self.places], w]
