"""The bars that a design may use: a list, or all node pairs that pass some rules.

A candidate has an id. In a list it is the place in the list. For node pairs it is
low·nodes + high, so that a hundred million of them need no storage.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from trusstopo.arrays import Array, distinct, locate, norms, ranges
from trusstopo.linalg.threads import parallel_map
from trusstopo.structure import overlap
from trusstopo.structure.domain import Domain

BATCH = 1 << 19
NEIGHBOURS = 1.8  # grid spacings: past the diagonal of a cube, and short of the next node but one
MOST_SPACINGS = 4  # that a least length adds to the length of the first bars


def pair_keys(bars: Array, node_count: int) -> Array:
    a, b = bars[:, 0].astype(np.int64), bars[:, 1].astype(np.int64)
    return np.minimum(a, b) * node_count + np.maximum(a, b)


def row_blocks(node_count: int, size: int) -> Iterator[tuple[int, int]]:
    """Yield ranges of nodes whose pairs with all later nodes number about `size`."""
    first = 0
    while first < node_count:
        last = min(node_count, first + max(1, size // (node_count - first)))
        yield first, last
        first = last


@dataclass(frozen=True)
class ListedBars:
    nodes: Array
    pairs: Array
    min_length: float = 0.0  # these two are set if the list was generated
    max_length: float = np.inf

    @property
    def count(self) -> int:
        return len(self.pairs)

    @property
    def most(self) -> int:
        return self.count

    def all(self) -> Array:
        return np.arange(self.count)

    def ends(self, ids: Array) -> Array:
        return self.pairs[ids]

    @cached_property
    def _keys(self) -> Array:
        return pair_keys(self.pairs, len(self.nodes))

    def ids(self, bars: Array) -> Array:
        """Return the id of each pair of nodes, or -1."""
        return locate(pair_keys(bars, len(self.nodes)), self._keys)

    def without_image(self, image: Array) -> Array | None:
        """Find a bar that has no counterpart when each node goes to its `image`, if any."""
        twin = self.ids(image[self.pairs])
        lonely = np.flatnonzero((twin < 0) | (twin[twin] != self.all()))
        return self.pairs[lonely[0]] if len(lonely) else None

    def short(self) -> Array:
        """Return each node's shortest bars, as a sparse start."""
        lengths = norms(np.diff(self.nodes[self.pairs], axis=1)[:, 0])
        return np.flatnonzero(best_per_node(self.pairs, -lengths, 3 ** self.nodes.shape[1] - 1))


@dataclass(frozen=True)
class NodePairs:
    """All pairs, less those that leave the domain, are too short or too long, join two anchored
    nodes or (unless `overlaps`) pass through a node that cuts them into two candidates.

    `lattice` holds the grid indices of the first nodes. Any others were added beside the grid.
    """

    nodes: Array
    anchored: Array
    domain: Domain
    max_length: float = np.inf
    overlaps: bool = False
    lattice: Array | None = None
    min_length: float = 0.0

    @property
    def most(self) -> int:
        """This bound on the count costs nothing to compute."""
        return len(self.nodes) * (len(self.nodes) - 1) // 2

    def ends(self, ids: Array) -> Array:
        return np.stack(np.divmod(ids, len(self.nodes)), axis=1)

    def ids(self, bars: Array) -> Array:
        return pair_keys(bars, len(self.nodes))

    @cached_property
    def _usable(self) -> Array:
        return self.domain.contains(self.nodes)

    @property
    def _least(self) -> float:
        return max(self.min_length - self.domain.margin, 0.0)

    @cached_property
    def _across_added(self) -> Array:
        """These pairs of grid nodes pass through an added node."""
        assert self.lattice is not None
        grid, added = np.split(self.nodes, [len(self.lattice)])
        pairs = [overlap.pairs_through(grid, p, self.domain.margin, self._least) for p in added]
        return distinct(self.ids(np.concatenate(pairs)))

    def _cut_by_nodes(self, bars: Array) -> Array:
        bar, node = overlap.through_nodes(self.nodes, bars, self.domain.margin)
        pieces = norms(self.nodes[bars[bar]] - self.nodes[node, None])
        return np.bincount(bar, pieces.min(axis=1) >= self._least, len(bars)) > 0

    def _overlapping(self, bars: Array) -> Array:
        if self.lattice is None:
            return self._cut_by_nodes(bars)
        if len(self.lattice) == len(self.nodes):
            return overlap.on_lattice(self.lattice, self.nodes, bars, self._least)
        on_grid = bars.max(axis=1) < len(self.lattice)
        found = np.empty(len(bars), bool)
        found[on_grid] = overlap.on_lattice(self.lattice, self.nodes, bars[on_grid], self._least)
        found[on_grid] |= locate(self.ids(bars[on_grid]), self._across_added) >= 0
        # The work goes by the first nodes, and the added ones are few.
        found[~on_grid] = self._cut_by_nodes(np.sort(bars[~on_grid])[:, ::-1])
        return found

    def admits(self, bars: Array) -> Array:
        """Tell which of these pairs are candidates. The cheap rules go first."""
        a, b = bars.T
        ok = ~(self.anchored[a] & self.anchored[b]) & self._usable[a] & self._usable[b] & (a != b)
        if self.max_length < np.inf or self.min_length > 0:
            lengths = norms(self.nodes[a] - self.nodes[b])
            ok &= (self._least <= lengths) & (lengths <= self.max_length + self.domain.margin)
        if not self.overlaps:
            ok[ok] = ~self._overlapping(bars[ok])
        if not self.domain.is_free:
            ok[ok] = self.domain.covers(self.nodes[a[ok]], self.nodes[b[ok]])
        return ok

    def _block(self, block: tuple[int, int]) -> Array:
        rows = np.arange(*block)
        row, later = ranges(rows + 1, len(self.nodes) - 1 - rows)
        bars = np.stack([rows[row], later], axis=1)
        return bars[self.admits(bars)]

    @property
    def _blocks(self) -> Iterator[tuple[int, int]]:
        return row_blocks(len(self.nodes), BATCH)

    def all(self) -> Array:
        return self.ids(np.concatenate(parallel_map(self._block, self._blocks)))

    @property
    def is_quick_to_count(self) -> bool:
        is_plain_grid = self.lattice is not None and self.domain.is_free
        return is_plain_grid or self.most < BATCH / 8 or "count" in vars(self)

    @cached_property
    def count(self) -> int:
        if self.lattice is None or not self.domain.is_free:
            return sum(parallel_map(lambda block: len(self._block(block)), self._blocks))
        size = len(self.lattice)
        if size < len(self.nodes):
            grid = replace(self, nodes=self.nodes[:size], anchored=self.anchored[:size])
            cut = 0 if self.overlaps else grid.admits(self.ends(self._across_added)).sum()
            added = (np.c_[np.full(k, k), np.arange(k)] for k in range(size, len(self.nodes)))
            return int(grid.count - cut + sum(self.admits(bars).sum() for bars in added))
        # On a full grid, a bar from the first node stands for all its translations and mirrors.
        steps = self.lattice - self.lattice[0]
        free = replace(self, anchored=np.zeros(len(steps), bool))
        steps = steps[free.admits(np.c_[np.zeros(len(steps), int), np.arange(len(steps))])]
        places = (np.ptp(self.lattice, axis=0) + 1 - steps).prod(axis=1, dtype=np.int64)
        anchors = np.flatnonzero(self.anchored)
        between_anchors = sum(
            int(free.admits(np.c_[np.full(k, anchor), anchors[:k]]).sum())
            for k, anchor in enumerate(anchors)
        )
        return int(places @ 2 ** ((steps > 0).sum(axis=1) - 1)) - between_anchors

    def without_image(self, image: Array) -> Array | None:
        """Find a bar that has no counterpart when each node goes to its `image`, if any."""
        if self.domain.is_free and (self.anchored == self.anchored[image]).all():
            return None

        def first_lonely(block: tuple[int, int]) -> Array:
            bars = self._block(block)
            return bars[~self.admits(np.sort(image[bars]))][:1]

        lonely = np.concatenate(parallel_map(first_lonely, self._blocks))
        return lonely[0] if len(lonely) else None

    @property
    def spacing(self) -> float:
        """This is the least distance between neighbours in the grid's order."""
        assert self.lattice is not None
        return float(norms(np.diff(self.nodes[: len(self.lattice)], axis=0)).min())

    def short(self) -> Array:
        """Return the bars to each node's nearest neighbours, as a sparse start."""
        from scipy.spatial import KDTree

        size = 0 if self.lattice is None else len(self.lattice)
        near = min(len(self.nodes), 3 ** self.nodes.shape[1] + 2)
        neighbours = KDTree(self.nodes).query(self.nodes[size:], near)[1]
        bars = np.c_[np.repeat(np.arange(size, len(self.nodes)), near), neighbours.ravel()]
        if self.lattice is not None:
            radius = NEIGHBOURS + min(self.min_length / self.spacing, MOST_SPACINGS)
            bars = np.r_[KDTree(self.lattice).query_pairs(radius, output_type="ndarray"), bars]
        ids = distinct(self.ids(bars))
        return ids[self.admits(self.ends(ids))]


Candidates = ListedBars | NodePairs


def best_per_node(bars: Array, scores: Array, count: int) -> Array:
    """Tell which bars are among the `count` of highest score at one of their ends."""
    order = np.argsort(-scores)
    ends = bars[order].ravel()
    by_node = np.argsort(ends.astype(np.min_scalar_type(ends.max(initial=0))), kind="stable")
    totals = np.bincount(ends)
    rank = np.arange(len(ends)) - np.repeat(np.cumsum(totals) - totals, totals)
    chosen = np.zeros(len(bars), bool)
    chosen[order[by_node[rank < count] // 2]] = True
    return chosen
