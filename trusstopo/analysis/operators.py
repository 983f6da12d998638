"""The sparse operators of a set of bars, for all load cases at once.

With B the equilibrium matrix and l the lengths:

    equilibrium   B q = f + W a          (W a is the self-weight)
    stiffness     K(t) = Σ t_i K_i = B diag(E t / l²) Bᵀ
    stress        E Bᵀu / l

No K_i is ever built. Mirrors remove variables twice over: linked bars share one area, and where
the whole problem is symmetric, one bar and one node stand for all their images, in each
case and in any that mirrors it.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from trusstopo.arrays import Array, components
from trusstopo.structure.ground import GroundStructure, Mirror
from trusstopo.structure.restraints import Restraints
from trusstopo.structure.symmetry import area_groups, flips, shared_bounds, twins
from trusstopo.structure.truss import lengths_and_directions


def case_orbits(cases: int, exact: Sequence[Mirror]) -> Array:
    """Return for each case the first of those that the mirrors take it to."""
    first = np.arange(cases)
    for mirror in exact:
        first = np.minimum(first, first[mirror.partner])
    return first


def _representatives(places: Array, exact: Sequence[Mirror]) -> tuple[Array, Array]:
    """Return for each displacement (case, node, axis) the place of the one that stands for all its
    mirror images, and its sign in terms of that one, which is 0 if it must equal its opposite."""
    cases, nodes, axes = places.shape
    images = [(places, np.ones(places.shape))]
    for mirror in exact:
        moved = np.ix_(mirror.partner, mirror.image)
        factor = mirror.parity[:, None, None] * flips(axes, mirror.axis)
        images += [(image[moved], factor * signs[moved]) for image, signs in images]
    by_node = np.arange(places.size).reshape(nodes, cases, axes).swapaxes(0, 1).ravel()
    source, sign = images[0]
    for image, signs in images[1:]:
        is_earlier = by_node[image] < by_node[source]
        source = np.where(is_earlier, image, source)
        sign = np.where(is_earlier, signs, sign)
    for image, signs in images[1:]:
        sign[(image == places) & (signs < 0)] = 0.0
    return source, sign


class Freedoms:
    """Displacement (case, node, axis) is `sign` times unknown number `row`; sign 0 holds it.

    Those axes are each node's own. The methods take and give vectors in the world's axes.
    """

    def __init__(
        self,
        restraints: Restraints,
        used: Array,
        nodes: Array,
        cases: int,
        exact: Sequence[Mirror] = (),
    ) -> None:
        self.restraints = restraints
        movable = ~restraints.held & used[:, None]
        shape = (cases, *nodes.shape)
        places = np.arange(np.prod(shape)).reshape(shape)
        source, sign = _representatives(places, exact)
        self.sign = sign * movable
        is_unknown = (self.sign != 0) & (source == places)
        self.keys = np.flatnonzero(is_unknown)
        self.row = (np.cumsum(is_unknown) - 1)[source].clip(min=0)
        self.count = len(self.keys)
        case, node, _ = np.nonzero(is_unknown)
        self.blocks = np.unique(node, return_inverse=True)[1]  # rows of one node
        # Rows of one case, or of cases that mirror each other.
        self.parts = np.unique(case_orbits(cases, exact)[case], return_inverse=True)[1]

    def reduce(self, loads: Array) -> Array:
        signed = self.sign * self.restraints.local(loads)
        return np.bincount(self.row.ravel(), signed.ravel(), self.count)[: self.count]

    def expand(self, values: Array) -> Array:
        return self.restraints.world(self.sign * np.append(values, 0.0)[self.row])

    def matrix(self, bars: Array, vectors: Array, columns: Array, count: int) -> sp.csc_array:
        """Put `vectors` (bars, 2, axes) at the ends of bars, in `columns` (cases, bars)."""
        if len(self.restraints.rollers):
            vectors = (self.restraints.frames(bars) * vectors[..., None, :]).sum(axis=-1)
        sign = self.sign[:, bars]
        free = sign != 0
        places = (
            self.row[:, bars][free],
            np.broadcast_to(columns[..., None, None], sign.shape)[free],
        )
        return sp.csc_array(((sign * vectors)[free], places), shape=(self.count, count))

    def equilibrium(self, bars: Array, directions: Array) -> sp.csc_array:
        """Return B, with the columns of each case after those of the case before."""
        columns = np.arange(len(self.sign) * len(bars)).reshape(len(self.sign), len(bars))
        return self.matrix(bars, np.stack([-directions, directions], axis=1), columns, columns.size)


class Operators:
    """`ids` are sorted and include all their mirror images.

    `leaders` picks one bar of each set of exact images, and `copies` counts that set. Columns of B
    belong to leaders. `group` gives each bar's area variable.
    """

    def __init__(self, ground: GroundStructure, ids: Array, exact: Sequence[Mirror] = ()) -> None:
        self.ground = ground
        self.ids = ids
        self.exact = exact
        self.cases = len(ground.cases)
        self.bars = ground.candidates.ends(ids)
        self.lengths, self.directions = lengths_and_directions(ground.nodes, self.bars)
        self.group = area_groups(ground, ids, (*ground.mirrors, *exact))
        self.group_ids = ids[np.unique(self.group, return_index=True)[1]]
        self.group_count = len(self.group_ids)

        self._twins = [twins(ground.candidates, ids, mirror) for mirror in exact]
        each = np.arange(len(ids))
        links = [np.c_[each, twin] for twin in self._twins]
        orbit = components(len(ids), np.concatenate(links)) if links else each
        _, self.leaders, self.copies = np.unique(orbit, return_index=True, return_counts=True)

        has_bar = np.bincount(self.bars.ravel(), minlength=len(ground.nodes)) > 0
        used = has_bar | ground.loads.any(axis=(0, 2))
        self.freedoms = Freedoms(ground.restraints, used, ground.nodes, self.cases, exact)
        self.load = self.freedoms.reduce(ground.loads)

    def per_group(self, values: Array) -> Array:
        return np.bincount(self.group, values, self.group_count)

    @cached_property
    def volumes(self) -> Array:
        """Each group has this volume at unit area."""
        return self.per_group(self.lengths)

    @cached_property
    def costs(self) -> Array:
        return self.per_group(self.ground.properties.costs(self.lengths))

    @cached_property
    def bounds(self) -> Array:
        """Two rows hold the least and the largest area of each group."""
        return shared_bounds(self.ground, self.ids, self.group)

    @cached_property
    def equilibrium(self) -> sp.csc_array:
        pulls = self.directions[self.leaders] * self.copies[:, None]
        return self.freedoms.equilibrium(self.bars[self.leaders], pulls)

    @cached_property
    def weight(self) -> sp.csc_array:
        """W holds the loads of each group's weight at unit area."""
        weights = self.ground.loading.weights
        if weights is None:
            return sp.csc_array((self.freedoms.count, self.group_count))
        halves = self.lengths[:, None, None] / 2 * weights[:, None, None]
        columns = np.tile(self.group, (self.cases, 1))
        return self.freedoms.matrix(self.bars, halves, columns, self.group_count)

    def per_column(self, values: Array) -> Array:
        """Repeat a value of each bar for each column of B."""
        return np.tile(values[self.leaders], self.cases)

    @property
    def column_volumes(self) -> Array:
        """The bars that each column of B stands for have this volume at unit area."""
        return np.tile(self.lengths[self.leaders] * self.copies, self.cases)

    def all_forces(self, columns: Array) -> Array:
        """Return the forces of all bars, as (cases, bars), from those of B's columns."""
        forces = np.zeros((self.cases, len(self.ids)))
        forces[:, self.leaders] = columns.reshape(self.cases, -1) * self.copies
        for mirror, twin in zip(self.exact, self._twins):
            forces = (forces + mirror.parity[:, None] * forces[mirror.partner][:, twin]) / 2
        return forces


def scale_columns(matrix: sp.csc_array, factors: Array) -> sp.csc_array:
    """Unlike a product with a diagonal matrix, this keeps the stored zeros and so the pattern."""
    data = matrix.data * np.repeat(factors, np.diff(matrix.indptr))
    return sp.csc_array((data, matrix.indices, matrix.indptr), shape=matrix.shape)
