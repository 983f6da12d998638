"""The plan of a sparse Cholesky factorisation: an order of the rows, cut into dense fronts.

Rows come in blocks, such as the freedoms of a node, and the plan is made on the graph of the
blocks. A front eliminates some consecutive rows, its pivots. What that changes in the later rows,
its border, is passed on to its parent front (Duff and Reid 1983).
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from trusstopo.arrays import Array, distinct, ranges
from trusstopo.linalg import without_feral
from trusstopo.linalg.threads import parallel_map

# What a front costs beside its arithmetic, in flops of the same duration, for one factorisation
# and the few solves that go with it.
OVERHEAD = 7e6
PASSING_ON = 100  # for each entry of the border's square
READING = 250  # for each entry of the factor
DISSECTION_ROWS = 2500  # up to here minimum fill is as good as nested dissection
RETRY_FLOPS = 6e4  # for each end of a link: what makes two more dissections worth their time
MOST_RETRIES = 4


class Elimination(NamedTuple):
    """An order of the blocks, with their parents and column lengths in that order."""

    order: Array
    parents: Array
    lengths: Array

    @property
    def flops(self) -> float:
        return float(np.square(self.lengths, dtype=float).sum())


@dataclass(eq=False)
class Front:
    first: int
    last: int
    border: Array
    children: list["Front"] = field(default_factory=list)

    @property
    def pivots(self) -> int:
        return self.last - self.first

    @property
    def flops(self) -> float:
        return _flops(self.pivots, len(self.border))


def _flops(pivots: float, border: float) -> float:
    return pivots * (pivots**2 / 3 + pivots * border + border**2)


def _work(pivots: float, border: float) -> float:
    return _flops(pivots, border) + READING * pivots * (pivots / 2 + border)


def _ordered(method: str, links: Array, count: int, seed: int = 0) -> Elimination:
    """Order the blocks. A seed shuffles their labels, so a dissection finds other separators."""
    feral = without_feral.feral()
    if feral is None:
        return Elimination(*without_feral.minimum_degree(links, count))
    each = np.arange(count)
    labels = np.random.default_rng(seed).permutation(count) if seed else each
    ends = labels[links]
    keys = distinct(np.r_[np.minimum(*ends) * count + np.maximum(*ends), each * (count + 1)])
    starts = np.searchsorted(keys, np.arange(count + 1) * count)
    graph = feral.CscMatrix(count, starts, keys % count, np.ones(len(keys)))
    found = feral.analyze(graph, ordering=method)
    order = np.argsort(labels)[np.asarray(found.perm, int)]
    parents = np.asarray(found.etree_parent, int)
    return Elimination(order, parents, np.asarray(found.col_counts, int))


def eliminate(links: Array, count: int, width: float) -> Elimination:
    """Return the cheapest order found for `count` blocks of about `width` rows; links is (2, n)."""
    if without_feral.feral() is None:  # every method would give the same order
        return _ordered("amf", links, count)
    methods = ["amf", "scotch"] if count * width > DISSECTION_ROWS else ["amf"]
    found = parallel_map(lambda method: _ordered(method, links, count), methods)
    flops = min(each.flops for each in found)
    tries = 2 * min(int(flops * width**3 / (RETRY_FLOPS * links.size + 1)), MOST_RETRIES)
    found += parallel_map(lambda seed: _ordered("scotch", links, count, 1 + seed), range(tries))
    return min(found, key=lambda each: each.flops)


def _members(blocks: Array) -> sp.csr_array:
    """Return the matrix that marks each row's block. The dense rows make the last block."""
    count = blocks.max(initial=-1) + 1
    entries = (np.ones(len(blocks), bool), blocks % (count + 1), np.arange(len(blocks) + 1))
    return sp.csr_array(entries, (len(blocks), count + 1))


def _pattern(matrix: sp.csc_array) -> sp.csc_array:
    return sp.csc_array((np.ones(matrix.nnz, bool), matrix.indices, matrix.indptr), matrix.shape)


def least_flops(columns: sp.csc_array, blocks: Array) -> float:
    """Estimate the flops of a factor of C Cᵀ for these columns C, without forming it."""
    touched = (_members(blocks).T @ _pattern(columns))[:-1]
    links = np.array((touched @ touched.T).tocoo().coords, int)
    count = touched.shape[0]
    return _ordered("amf", links, count).flops * (len(blocks) / count) ** 3


def _merged(parents: Array, pivots: Array, borders: Array, memory: float) -> Array:
    """Return the front that each one ends up in. A front joins its parent if the zeros that this
    adds, and `memory` times those that it holds already, cost less than keeping it apart."""
    sizes = pivots.tolist()
    edges = borders.tolist()
    waste = [0.0] * len(sizes)
    joined = np.arange(len(sizes))
    for child, parent in enumerate(parents.tolist()):
        both = sizes[child] + sizes[parent]
        apart = _work(sizes[child], edges[child]) + _work(sizes[parent], edges[parent])
        added = _work(both, edges[parent]) - apart
        saved = PASSING_ON * edges[child] ** 2 + OVERHEAD
        if parent >= 0 and added + memory * waste[child] < saved:
            sizes[parent] = both
            waste[parent] += waste[child] + added
            joined[child] = parent
    while (joined[joined] != joined).any():
        joined = joined[joined]
    return joined


def _tops(elimination: Elimination, width: float) -> Array:
    """Return the last block of the front that each block is in.

    Along a chain, one more block always adds fewer zeros than a new front would cost. So fronts
    first grow only until all their zeros cost that much, and then join where it still pays.
    """
    _, parents, lengths = elimination
    each = np.arange(len(parents))
    ends = np.flatnonzero((parents != each + 1) | (np.roll(lengths, -1) != lengths - 1))
    tops = ends[np.searchsorted(ends, each)]  # of columns with one pattern
    for memory in (1.0, 0.0):
        ends, front, counts = np.unique(tops, return_inverse=True, return_counts=True)
        above = np.where(parents[ends] < 0, -1, front[parents[ends]])
        tops = ends[_merged(above, width * counts, width * (lengths[ends] - 1), memory)[front]]
    return tops


def _grouped(links: Array, count: int, width: float) -> tuple[Array, Array]:
    """Return the blocks in their order, and where each front ends. Block `count` goes last."""
    if not count:
        return np.zeros(1, int), np.ones(1, int)
    elimination = eliminate(links[:, (links < count).all(axis=0)], count, width)
    tops = _tops(elimination, width)
    order = elimination.order[np.argsort(tops, kind="stable")]
    ends = np.cumsum(np.unique(tops, return_counts=True)[1])
    return np.r_[order, count], np.r_[ends, count + 1]


def plan(lower: sp.csc_array, blocks: Array) -> tuple[Array, list[Front]]:
    """Return the order of the rows, and the fronts with children before parents. `blocks` labels
    each row from 0, or with -1 if it is dense."""
    member = _members(blocks)
    blocks = member.indices
    count = member.shape[1] - 1
    links = np.array((member.T @ _pattern(lower) @ member).tocoo().coords, int)
    order, ends = _grouped(links, count, (blocks < count).sum() / max(count, 1))
    rank = np.argsort(order)
    widths = np.bincount(blocks, minlength=count + 1)[order]
    starts = np.r_[0, np.cumsum(widths)]

    links = np.sort(rank[links], axis=0)
    front_of = np.searchsorted(ends, np.arange(count + 1), "right")
    keys = distinct(front_of[links[0]] * (count + 1) + links[1])
    cuts = np.searchsorted(keys, np.arange(1, len(ends)) * (count + 1))
    reached = [[part] for part in np.split(keys % (count + 1), cuts)]
    children: list[list[Front]] = [[] for _ in ends]
    fronts = []
    for index, (first, last) in enumerate(zip(np.r_[0, ends], ends)):
        border = distinct(np.concatenate(reached[index]))
        border = border[border >= last]
        rows = ranges(starts[border], widths[border])[1]
        front = Front(int(starts[first]), int(starts[last]), rows, children[index])
        if len(border):
            reached[front_of[border[0]]].append(border)
            children[front_of[border[0]]].append(front)
        if front.pivots:
            fronts.append(front)
    return np.argsort(rank[blocks], kind="stable"), fronts
