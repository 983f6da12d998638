"""The freedoms of a truss, and the matrices of its bars on them. Every analysis starts here.

With B the equilibrium matrix, and D and S the difference and the sum of the displacements of each
bar's ends, axis by axis:

    stiffness             B diag(E A / l) Bᵀ, and that of any elastic supports
    geometric stiffness   D diag(N / l) Dᵀ - B diag(N / l) Bᵀ
    consistent mass       S diag(m / 4) Sᵀ + D diag(m / 12) Dᵀ          m = ρ A l
"""

from copy import copy
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from trusstopo.arrays import Array, distinct_places
from trusstopo.structure.restraints import Restraints

Matrix = Any  # an array, or a sparse one
ENDS = np.array([-1.0, 1.0])  # a bar's span is its second joint less its first


class Entries(NamedTuple):
    """The component `axis` of vector number `owner` adds this `share` to freedom `row`."""

    owner: Array
    axis: Array
    row: Array
    share: Array


def weighted(columns: Matrix, weights: Array) -> Matrix:
    """Return C diag(w) Cᵀ."""
    if isinstance(columns, np.ndarray):
        return (columns * weights) @ columns.T
    return sp.csc_array((columns * weights) @ columns.T)


class Assembly:
    """Only the `used` joints have freedoms, which by default are those with a bar. A joint on an
    inclined roller has axes of its own; the methods take and give vectors in the world's axes."""

    def __init__(
        self, restraints: Restraints, bars: Array, used: Array | None = None, dense: bool = False
    ) -> None:
        held = restraints.held
        self.restraints = restraints
        self.bars = bars
        self.dense = dense
        self.axes = held.shape[1]
        self.used = np.bincount(bars.ravel(), minlength=len(held)) > 0 if used is None else used
        self.free = ~held & self.used[:, None]
        self.joints = np.nonzero(self.free)[0]  # of each freedom
        self.count = len(self.joints)
        self._rows = np.full(held.shape, self.count)  # a spare last row takes what is held
        self._rows[self.free] = np.arange(self.count)

    @property
    def blocks(self) -> Array:
        """These labels from 0 are equal for the freedoms of one joint."""
        return np.unique(self.joints, return_inverse=True)[1]

    def reduced(self, vectors: Array) -> Array:
        """Turn (..., joints, axes) into (..., freedoms)."""
        return self.restraints.local(vectors)[..., self.free]

    def expanded(self, values: Array) -> Array:
        """Turn (..., freedoms) into (..., joints, axes)."""
        vectors = np.zeros((*values.shape[:-1], *self.free.shape))
        vectors[..., self.free] = values
        return self.restraints.world(vectors)

    def entries(self, joints: Array) -> Entries:
        """Tell how a vector at each of these joints bears on the freedoms."""
        shares = self.restraints.frames(joints) * self.free[joints, :, None]
        owner, local, axis = np.nonzero(shares)
        return Entries(owner, axis, self._rows[joints[owner], local], shares[owner, local, axis])

    def _columns(self, bars: Array, vectors: Array) -> Matrix:
        """Make a column for each bar from the `vectors` at its ends, which are (bars, 2, axes)."""
        if len(self.restraints.rollers):
            vectors = (self.restraints.frames(bars) * vectors[..., None, :]).sum(axis=-1)
        rows = self._rows[bars]
        if self.dense:
            matrix = np.zeros((self.count + 1, len(bars)))
            matrix[rows, np.arange(len(bars))[:, None, None]] = vectors
            return matrix[:-1]
        free = rows < self.count
        places = (rows[free], np.nonzero(free)[0])
        return sp.csc_array((vectors[free], places), shape=(self.count, len(bars)))

    def equilibrium(self, directions: Array, bars: Array | None = None) -> Matrix:
        """Return B for the truss's bars, or for others between its joints."""
        vectors = ENDS[:, None] * directions[:, None]
        return self._columns(self.bars if bars is None else bars, vectors)

    @cached_property
    def elastic_supports(self) -> tuple[Matrix, Array]:
        """Each spring at a support has a column like those of B, and a stiffness."""
        springs = self.restraints.springs
        springs = np.zeros(self.free.shape) if springs is None else springs * self.used[:, None]
        joints, axes = np.nonzero(springs)
        owner, axis, row, share = self.entries(joints)
        along = axis == axes[owner]
        places = (row[along], owner[along])
        columns = sp.csc_array((share[along], places), shape=(self.count, len(joints)))
        return columns.toarray() if self.dense else columns, springs[joints, axes]

    @cached_property
    def support_stiffness(self) -> Matrix:
        return 0.0 if self.restraints.springs is None else weighted(*self.elastic_supports)

    def with_supports(self, equilibrium: Matrix) -> Matrix:
        """Add the columns of the elastic supports, which hold a mechanism as bars do."""
        if self.restraints.springs is None:
            return equilibrium
        blocks = [equilibrium, self.elastic_supports[0]]
        return np.hstack(blocks) if self.dense else sp.hstack(blocks, format="csc")

    def _along_axes(self, shares: Array) -> Matrix:
        units = np.tile(np.eye(self.axes), (len(self.bars), 1))
        matrix = self._columns(
            self.bars.repeat(self.axes, axis=0), shares[:, None] * units[:, None]
        )
        if not self.dense:
            matrix.eliminate_zeros()
        return matrix

    @cached_property
    def differences(self) -> Matrix:
        """D has a column for each axis of each bar in turn, as has S."""
        return self._along_axes(ENDS)

    @cached_property
    def sums(self) -> Matrix:
        return self._along_axes(np.ones(2))

    def in_basis(self, basis: Array) -> "Assembly":
        """Return a dense assembly whose D and S act on the coefficients of these columns."""
        turned = copy(self)
        for name in ("differences", "sums"):
            by_bar = np.ascontiguousarray(getattr(self, name).T).reshape(
                len(self.bars), self.axes, -1
            )
            setattr(turned, name, (by_bar @ basis).reshape(-1, self.count).T)
        return turned

    def matrix(
        self,
        equilibrium: Matrix,
        springs: Array | float = 0.0,
        strings: Array | float = 0.0,
        masses: Array | float = 0.0,
        lumped: Matrix | None = None,
    ) -> Matrix:
        """Sum the stiffness of the `springs` E A / l, the geometric stiffness of the `strings`
        N / l, the consistent mass of the bars' `masses`, and a `lumped` matrix."""
        matrix = weighted(equilibrium, np.subtract(springs, strings))
        if lumped is not None:
            matrix = matrix + lumped
        if np.ndim(across := strings + np.divide(masses, 12)):
            matrix = matrix + weighted(self.differences, across.repeat(self.axes))
        if np.ndim(masses):
            matrix = matrix + weighted(self.sums, np.divide(masses, 4).repeat(self.axes))
        return matrix


class LowerTriangle:
    """The lower triangle of a stiffness whose bars turn. Its sparse `pattern` stays the same, so
    it is analysed once for all the factorisations of a nonlinear analysis."""

    def __init__(self, assembly: Assembly) -> None:
        bars = assembly.bars
        count = assembly.count
        signs = assembly.free[bars] * ENDS[:, None]
        ends = assembly.restraints.frames(bars) * signs[..., None]
        self._ends = ends.reshape(len(bars), -1, assembly.axes)
        rows = assembly._rows[bars].reshape(len(bars), -1)
        self._is_kept = (rows[:, :, None] < count) & (rows[:, :, None] >= rows[:, None])
        keys, self._slots = distinct_places(
            (rows[:, None] * count + rows[:, :, None])[self._is_kept]
        )
        starts = np.searchsorted(keys, np.arange(count + 1) * count)
        self.pattern = sp.csc_array(
            (np.ones(len(keys)), keys % count, starts), shape=(count, count)
        )
        self._of_supports = 0.0
        if assembly.restraints.springs is not None:
            self._of_supports = assembly.support_stiffness[keys % count, keys // count]

    def values(self, blocks: Array) -> Array:
        """Sum each bar's stiffness against a change of its span, given as (bars, axes, axes)."""
        entries = self._ends @ blocks @ self._ends.swapaxes(1, 2)
        return np.bincount(self._slots, entries[self._is_kept]) + self._of_supports
