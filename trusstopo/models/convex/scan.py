"""Test every candidate against a dual field, without storing the candidates.

For nodes at xi and xj that move by ui and uj, both (xj - xi)·(uj - ui) and |xj - xi|² are sums of a
few products of a term of i with one of j. So two thin matrix products give the strains of all
pairs, a tile at a time, on a grid or not. The few pairs that stand out are then priced exactly.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array, dots
from trusstopo.linalg.threads import parallel_map
from trusstopo.models.convex.prices import Prices
from trusstopo.structure.candidates import NodePairs, best_per_node, row_blocks
from trusstopo.structure.domain import model_size
from trusstopo.structure.truss import spans

TILE = 32, 2048  # small enough for the processor's cache
TASK = 1 << 21  # pairs in one thread's turn
TIMED_TASK = 1 << 16  # likewise among scattered nodes, under a time limit


class Wanted(NamedTuple):
    """The best candidates at each node, of those whose ratio is within `margin` of 1 or above.

    A change of the field moves a short bar's ratio most, and a long bar fills the factor most. So
    with a `reach`, the margin is that of a bar so long, and falls with the square of the length.
    """

    per_node: int
    margin: float
    reach: float = 0.0
    length_penalty: float = 0.0  # ranks short bars higher, but then the scan gives no bound

    def threshold(self, squared_lengths: Array) -> Array | float:
        return 1 - (self.margin * self.reach**2 / squared_lengths if self.reach else self.margin)

    def scores(self, ratios: Array, squared_lengths: Array) -> Array:
        if self.length_penalty or not self.reach:
            return ratios - self.length_penalty * np.sqrt(squared_lengths)
        return np.where(ratios > 1, ratios, 1 - (1 - ratios) * squared_lengths / self.reach**2)


class Scan(NamedTuple):
    ids: Array  # the candidates worth adding
    worst: float  # no candidate outside the active ones has a larger ratio
    excess: float  # the sum of ratio - 1 over the chosen violators
    violators: int


def _factors(x: Array, u: Array) -> tuple[Array, Array]:
    dot = dots(x, u)[:, None]
    one = np.ones((len(x), 1))
    return np.hstack([x, u, dot, one]), np.hstack([-u, -x, one, dot]).T.copy()


class _PairScreen:
    def __init__(self, prices: Prices, candidates: NodePairs, wanted: Wanted) -> None:
        self.prices = prices
        self.wanted = wanted
        nodes = prices.ground.nodes
        self.count = len(nodes)
        self.limits = prices.ground.properties.limits(np.zeros(1, int))[:, 0]
        self.reach = (1.001 * candidates.max_length / model_size(candidates.nodes)) ** 2
        self.distance = _factors(nodes, nodes)
        self.stretches = [[_factors(nodes[v], u[v]) for u in prices.field] for v in prices.images]
        work = prices.weight_work
        self.weight = None if work is None else np.mean([work[v] for v in prices.images], axis=0)

    def _tile(self, rows: slice, columns: slice) -> Array:
        squared = self.distance[0][rows] @ self.distance[1][:, columns]
        first, *rest = (
            self.prices.earnings((a[rows] @ b[:, columns] / squared for a, b in view), self.limits)
            for view in self.stretches
        )
        earned = sum(rest, first) / len(self.stretches) if rest else first
        if self.weight is not None:
            earned += self.weight[rows, None] + self.weight[columns]
        stands_out = self.prices.ratio(earned, squared) > self.wanted.threshold(squared)
        if self.reach < np.inf:
            stands_out &= squared < self.reach
        row, column = np.divmod(np.flatnonzero(stands_out), squared.shape[1])
        row += rows.start
        column += columns.start
        return (row * self.count + column)[row < column]

    def promising(self, block: tuple[int, int]) -> Array:
        with np.errstate(all="ignore"):  # a node's distance to itself is zero
            tiles = [
                self._tile(slice(row, min(row + TILE[0], block[1])), slice(at, at + TILE[1]))
                for row in range(*block, TILE[0])
                for at in range(row, self.count, TILE[1])
            ]
        return np.concatenate(tiles)


def _admitted(candidates: NodePairs, ids: Array, scores: Array, count: int) -> Array:
    """Return the places of enough admitted pairs to include each node's best; testing is slow."""
    bars = candidates.ends(ids)
    if candidates.lattice is not None and candidates.domain.is_free:
        return np.flatnonzero(candidates.admits(bars))
    tried = best_per_node(bars, scores, 2 * count)
    good = np.zeros(len(ids), bool)
    good[tried] = candidates.admits(bars[tried])
    # An untried pair matters only if it beats all that its first node has got so far.
    best_so_far = np.full(len(candidates.nodes), -np.inf)
    np.maximum.at(best_so_far, bars[good, 0], scores[good])
    rest = ~tried & (scores > best_so_far[bars[:, 0]])
    good[rest] = candidates.admits(bars[rest])
    return np.flatnonzero(good)


def scan(
    prices: Prices,
    active: Array,
    wanted: Wanted,
    groups: Array | None = None,
    is_late: Callable[[], bool] | None = None,
) -> Scan:
    """Find the wanted candidates that are not among the sorted `active` ones.

    `groups` labels listed candidates that share an area, and are priced together. Once it
    `is_late`, pairs are no longer tested for being candidates, which is slow in a mesh: they all
    count in the bound, which that only weakens, and none of them is offered.
    """
    ground = prices.ground
    candidates = ground.candidates
    count = wanted.per_node
    known = np.r_[active, -1]
    ratios = prices.ratios if groups is None else prices.group_ratios(groups).take

    def choose(ids: Array) -> tuple[Array, Array, int, float]:
        ids = ids[known[np.searchsorted(active, ids)] != ids]
        span = spans(ground.nodes, candidates.ends(ids))
        squared = dots(span, span)
        found = ratios(ids)
        near = found > wanted.threshold(squared)
        ids = ids[near]
        scores = wanted.scores(found[near], squared[near])
        if isinstance(candidates, NodePairs):
            if is_late and is_late():
                return ids[:0], scores[:0], int((scores > 1).sum()), scores.max(initial=0.0)
            good = _admitted(candidates, ids, scores, count)
            ids = ids[good]
            scores = scores[good]
        chosen = best_per_node(candidates.ends(ids), scores, count)
        return ids[chosen], scores[chosen], int((scores > 1).sum()), 0.0

    if isinstance(candidates, NodePairs):
        screen = _PairScreen(prices, candidates, wanted)
        task = TIMED_TASK if is_late and candidates.lattice is None else TASK
        blocks = row_blocks(len(ground.nodes), min(task, candidates.most // 3 + 1))
        parts = parallel_map(lambda block: choose(screen.promising(block)), blocks)
    else:
        parts = parallel_map(choose, np.array_split(candidates.all(), 2 + candidates.count // TASK))
    part_ids, part_scores, violators, untested = zip(*parts)
    ids = np.concatenate(part_ids)
    scores = np.concatenate(part_scores)
    chosen = best_per_node(candidates.ends(ids), scores, count)
    excess = float((scores[chosen] - 1).clip(min=0).sum())
    worst = scores.max(initial=1.0 if wanted.reach else 1 - wanted.margin)
    return Scan(ids[chosen], max(worst, *untested), excess, sum(violators))
