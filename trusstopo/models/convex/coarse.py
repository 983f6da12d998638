"""A grid half as fine, whose solution tells which bars to start from."""

from dataclasses import replace
from itertools import product

import numpy as np
import scipy.sparse as sp

from trusstopo.arrays import Array, distinct, locate, ranges
from trusstopo.structure.candidates import NodePairs
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.restraints import Restraints
from trusstopo.structure.symmetry import node_images
from trusstopo.structure.truss import Truss

SMALLEST = 150  # nodes; a smaller grid is not worth coarsening


def _find(lattice: Array, points: Array) -> Array:
    """Return the node at each lattice point, or -1."""
    shape = lattice.max(axis=0) + 1
    keys = np.ravel_multi_index(tuple(points.T), shape, mode="clip")
    found = locate(keys, np.ravel_multi_index(tuple(lattice.T), shape))
    return np.where(((points >= 0) & (points < shape)).all(axis=1), found, -1)


def can_coarsen(ground: GroundStructure) -> bool:
    candidates = ground.candidates
    if not isinstance(candidates, NodePairs) or candidates.lattice is None:
        return False
    coarse_nodes = (candidates.lattice % 2 == 0).all(axis=1).sum()
    return len(ground.nodes) > SMALLEST and coarse_nodes > 10


class CoarseGrid:
    """It keeps every second node, the last, and those added to the grid. Loads and lone supports
    go to their neighbours."""

    def __init__(self, fine: GroundStructure) -> None:
        from scipy.spatial import KDTree

        pairs = fine.candidates
        assert isinstance(pairs, NodePairs) and pairs.lattice is not None
        self.fine = fine
        self.pairs = pairs
        self.lattice = pairs.lattice
        between = (self.lattice % 2 == 1) & (self.lattice < self.lattice.max(axis=0))
        on_grid = np.flatnonzero(~between.any(axis=1))
        added = np.arange(len(self.lattice), len(fine.nodes))
        self.kept = kept = np.r_[on_grid, added]
        coarse = self.lattice[on_grid]
        nearest = KDTree(coarse).query(self.lattice)[1]
        sides = product((-1, 1), repeat=fine.axes)
        corners = np.array([_find(coarse, self.lattice + between * side) for side in sides])
        corners[0, (corners < 0).all(axis=0)] = nearest[(corners < 0).all(axis=0)]
        known = corners >= 0
        node = np.nonzero(known)[1]
        shares = (1 / known.sum(axis=0)[node], (node, corners[known]))
        from_grid = sp.csr_array(shares, (len(self.lattice), len(on_grid)))
        self.interpolation = sp.block_diag([from_grid, sp.eye_array(len(added))], format="csr")
        nearest = np.r_[nearest, np.arange(len(on_grid), len(kept))]
        fixed = fine.restraints.fixed[kept]
        node, axis = np.nonzero(fine.restraints.fixed & (self.interpolation @ fixed == 0))
        fixed[nearest[node], axis] = True
        restraints = Restraints(fixed, nearest[fine.restraints.rollers], fine.restraints.normals)
        forces = np.array([self.interpolation.T @ loads for loads in fine.loads])
        nodes = pairs.nodes[kept]
        candidates = replace(
            pairs, nodes=nodes, anchored=restraints.anchored, max_length=2 * pairs.max_length,
            lattice=(coarse + 1) // 2,
        )  # fmt: skip
        mirrors = [
            replace(m, image=node_images(nodes, m.axis, m.position, pairs.domain.margin))
            for m in fine.mirrors
        ]
        self.ground = replace(
            fine,
            nodes=fine.nodes[kept],
            restraints=restraints,
            loading=replace(fine.loading, forces=restraints.free(forces)),
            candidates=candidates,
            mirrors=tuple(mirror for mirror in mirrors if (mirror.image >= 0).all()),
            properties=fine.properties.coarsened(),
        )

    def field(self, coarse: Array) -> Array:
        return np.array([self.interpolation @ case for case in coarse])

    def _admitted(self, starts: Array, ends: Array) -> tuple[Array, Array]:
        return self._candidates(np.c_[_find(self.lattice, starts), _find(self.lattice, ends)])

    def _candidates(self, bars: Array) -> tuple[Array, Array]:
        bars = np.sort(bars)
        good = bars[:, 0] >= 0
        good[good] = self.pairs.admits(bars[good])
        return self.pairs.ids(bars[good]), good

    def _on_grid(self, bars: Array) -> Array:
        return self.kept[bars].max(axis=1) < len(self.lattice)

    def _steps(self, bars: Array) -> tuple[Array, Array, Array]:
        starts, ends = self.lattice[self.kept[bars.T]]
        count = np.gcd.reduce(ends - starts, axis=1)
        return starts, (ends - starts) // count[:, None], count

    def pieces(self, bars: Array) -> tuple[Array, Array]:
        """Return the fine candidates that make up coarse bars, and the bar of each."""
        on_grid = self._on_grid(bars)
        starts, steps, count = self._steps(bars[on_grid])
        bar, k = ranges(np.zeros(len(starts), int), count)
        first = starts[bar] + k[:, None] * steps[bar]
        ids, good = self._admitted(first, first + steps[bar])
        whole, admitted = self._candidates(self.kept[bars[~on_grid]])
        owners = np.r_[np.flatnonzero(on_grid)[bar[good]], np.flatnonzero(~on_grid)[admitted]]
        return np.r_[ids, whole], owners

    def heirs(self, bars: Array) -> Array:
        """Return the pieces of coarse bars, and their parallels from the fine nodes in between."""
        starts, steps, _ = self._steps(bars[self._on_grid(bars)])
        shifts = product((0, 1), repeat=self.fine.axes)
        beside = [self._admitted(starts + shift, starts + shift + steps)[0] for shift in shifts]
        return distinct(np.concatenate([self.pieces(bars)[0], *beside]))

    def truss(self, coarse: Truss, ids: Array) -> Truss:
        """Make a rough design on the fine bars `ids`, which include the coarse one's pieces."""
        pieces, bar = self.pieces(coarse.bars)
        place = locate(pieces, ids)
        place, bar = place[place >= 0], bar[place >= 0]
        areas = np.bincount(place, coarse.areas[bar], len(ids)) + 1e-6 * coarse.areas.max()
        forces = np.array([np.bincount(place, q[bar], len(ids)) for q in coarse.forces])
        return Truss.of_candidates(self.fine, ids, areas, forces)
