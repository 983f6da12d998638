"""Programs made of small cells whose sizes are tied to shared capacities.

A cell is a pair of non-negative scalars, whose size is their sum, or a 2×2 matrix, whose size is
its first entry. Cell j has the size of its owner's capacity, a[owner j] = floor + a'.

                 a'     spare   loose   cells
    main rows  [ W                L       P   ]
    size rows  [ -owner                   E   ]  = floor[owner]
    cap rows   [ I        I                   ]  = ceiling - floor

Eliminating the size and cap rows by hand leaves a positive definite matrix on the main rows alone,
a sum of squares with no cancellation:

    Σ_cells (P R)(P R)ᵀ  +  L Θ Lᵀ  +  Σ_owners v vᵀ / ρ,       v = W + Σ P κ

where E takes a cell's size, Θ is the scaling, κ is the change of a cell per unit of size, R spans
its changes at constant size, and ρ is the curvature of the barrier along the capacity.
"""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from trusstopo.arrays import Array, distinct_places
from trusstopo.engine.conic.cones import ROOT2, Cone, Scaling
from trusstopo.linalg.coupled import gram_of


@dataclass(frozen=True)
class Cells:
    """The columns of such a program. `parts` is P, as a matrix for each component of a cell."""

    parts: list[sp.csc_array]
    owner: Array
    capacity_columns: sp.csc_array
    loose_columns: sp.csc_array
    capped: Array  # the capacities that have a ceiling

    @property
    def are_pairs(self) -> bool:
        return len(self.parts) == 2

    @property
    def counts(self) -> tuple[int, int, int]:
        """The numbers of capacities, spares and loose scalars, which come before the cells."""
        return self.capacity_columns.shape[1], len(self.capped), self.loose_columns.shape[1]

    @property
    def cone(self) -> Cone:
        head = sum(self.counts)
        cells = len(self.owner)
        return Cone(head + 2 * cells) if self.are_pairs else Cone(head, cells)

    def split(self, v: Array) -> list[Array]:
        """Return views of the capacities, spares, loose scalars and cells of a vector."""
        *head, cells = np.split(v, np.cumsum(self.counts))
        return [*head, cells.reshape(len(self.parts), -1)]

    def matrix(self) -> sp.csr_array:
        owners, spares, _ = self.counts
        unit = sp.eye_array(len(self.owner))
        pick = sp.eye_array(owners, format="csr")
        sizes = [unit, unit] if self.are_pairs else [unit, None, None]
        return sp.block_array(
            [
                [self.capacity_columns, None, self.loose_columns, *self.parts],
                [-pick[self.owner], None, None, *sizes],
                [pick[self.capped], sp.eye_array(spares), None, *[None] * len(sizes)],
            ],
            format="csr",
        )

    def least_size_price(self, reduced_costs: Array) -> Array:
        """Return the least price of size that puts each cell's reduced costs in its cone."""
        if self.are_pairs:
            return -reduced_costs.min(axis=0)
        return reduced_costs[1] ** 2 / (2 * reduced_costs[2]) - reduced_costs[0]


class ColumnMix:
    """A sparse matrix whose columns are changing mixtures of fixed columns."""

    def __init__(self, sources: sp.csc_array, target: Array, count: int) -> None:
        rows, columns = sources.tocoo().coords
        height = sources.shape[0]
        keys, slots = distinct_places(target[columns] * height + rows)
        self.mix = sp.csc_array((sources.data, slots, sources.indptr), (len(keys), len(target)))
        starts = np.searchsorted(keys, np.arange(count + 1) * height)
        self.matrix = sp.csc_array((np.ones(len(keys)), keys % height, starts), (height, count))

    def set(self, weights: list[Array]) -> None:
        self.matrix.data = self.mix @ np.concatenate(weights)


class CellEquations:
    """The normal equations of cells. `blocks` and `parts` label the main rows as for `Coupled`."""

    def __init__(self, cells: Cells, blocks: Array, parts: Array) -> None:
        self.cells = cells
        count = len(cells.owner)
        owners, _, loose = cells.counts
        self.parts = sp.hstack(cells.parts, format="csc")
        each = np.arange(count)
        # The squares: one for each owner, loose scalar and direction of constant size.
        level = [each, each] if cells.are_pairs else [each, each, count + each]
        level_parts = cells.parts if cells.are_pairs else [*cells.parts[1:], cells.parts[2]]
        sources = [cells.capacity_columns, self.parts, cells.loose_columns, *level_parts]
        targets = [np.arange(owners), np.tile(cells.owner, len(cells.parts))]
        targets += [owners + np.arange(loose), *(owners + loose + index for index in level)]
        squares = owners + loose + (len(cells.parts) - 1) * count
        self.squares = ColumnMix(sp.hstack(sources, format="csc"), np.concatenate(targets), squares)
        self.gram = gram_of(self.squares.matrix, blocks, owners, parts)

    def factor(self, scaling: Scaling, rough: bool) -> bool:
        cells = self.cells
        one = np.ones(len(cells.owner))
        capacity, self.spare, self.loose, pairs = np.split(scaling.ratio, np.cumsum(cells.counts))
        # `levels` holds the directions R, and `weights` their squared lengths.
        if cells.are_pairs:
            pairs = pairs.reshape(2, -1)
            self.softness = pairs.sum(axis=0)
            self.growth = pairs / self.softness
            self.levels = np.array([[one, -one]])
            self.weights = [pairs[0] * self.growth[1]]
            mixed = [one, -one]
        else:
            slope = ROOT2 * scaling.slope
            none = 0 * one
            self.softness = scaling.first**2
            self.growth = np.array([one, slope, scaling.slope**2])
            self.levels = np.array([[none, one, slope], [none, none, one]])
            self.weights = [scaling.first * scaling.second, scaling.second**2]
            mixed = [one, slope, one]
        self.capacity = capacity
        self.curvature = 1 / capacity + np.bincount(cells.owner, 1 / self.softness, len(capacity))
        self.curvature[cells.capped] += 1 / self.spare
        self.squares.set(
            [np.ones(len(capacity)), self.growth.ravel(), np.ones(len(self.loose)), *mixed]
        )
        self.gram.set_entries(self.squares.matrix.data)
        weights = np.concatenate([1 / self.curvature, self.loose, *self.weights])
        return self.gram.factor(weights, rough)

    def solve(self, right: Array) -> tuple[Array, Array]:
        cells = self.cells
        owner = cells.owner
        main, size, cap = np.split(right, np.cumsum([self.parts.shape[0], len(owner)]))
        push = -np.bincount(owner, size / self.softness, len(self.curvature))
        push[cells.capped] += cap / self.spare
        capacity = push / self.curvature
        grown = self.parts @ (self.growth * (size + capacity[owner])).ravel()
        dy = self.gram.solve(main - grown - cells.capacity_columns @ capacity)

        pulls = (self.parts.T @ dy).reshape(self.growth.shape)
        gain = (self.growth * pulls).sum(axis=0)
        direct = cells.capacity_columns.T @ dy
        capacity += (direct + np.bincount(owner, gain, len(capacity))) / self.curvature
        size = size + capacity[owner]
        size_rows = size / self.softness - gain
        # At its ceiling, a capacity's spare is a difference of nearly equal numbers. The cap's
        # multiplier then comes from the capacity's own equation.
        balance = capacity / self.capacity - direct + np.bincount(owner, size_rows, len(capacity))
        is_tight = self.spare < self.capacity[cells.capped]
        from_spare = (cap - capacity[cells.capped]) / self.spare
        cap_rows = np.where(is_tight, balance[cells.capped], from_spare)
        change = self.growth * size
        for level, weight in zip(self.levels, self.weights):
            change += level * (weight * (level * pulls).sum(axis=0))
        loose = self.loose * (cells.loose_columns.T @ dy)
        return (
            np.concatenate([dy, size_rows, cap_rows]),
            np.concatenate([capacity, self.spare * cap_rows, loose, change.ravel()]),
        )
