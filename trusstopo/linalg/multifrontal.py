"""Sparse Cholesky by dense fronts, on all cores.

                pivots  border
    pivots    [  L₁₁           ]        panel  = [L₁₁; L₂₁], which is kept
    border    [  L₂₁    update ]        update = the children's share - L₂₁ L₂₁ᵀ, for the parent

The cores first take a branch of the tree each, and then share the strips of each front near the
root. Every entry is summed in the same order however many cores there are.
"""

from bisect import bisect_left, insort
from threading import Lock
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.linalg import get_blas_funcs

from trusstopo.arrays import Array
from trusstopo.linalg import dense
from trusstopo.linalg.fronts import Front, plan
from trusstopo.linalg.threads import parallel_map, serial_map

BAND = 192  # rows of an update that are passed on at once, and fit the processor's cache
SHARED_FLOPS = 2e8  # below this, threads cost more than they save
SHARED_SOLVES = 2e9  # likewise, for the solves with a factor of so many flops
BRANCHES = 6  # none has more than this part of the work, so that the cores end together


class Route(NamedTuple):
    """How a child's border lies in its parent's front."""

    places: Array  # the parent's row for each of the child's
    sources: Array  # the child's row for each of the parent's, or -1 for its column of zeros


def _route(child: Front, rows: Array) -> Route:
    places = np.searchsorted(rows, child.border)
    sources = np.full(len(rows), len(places))
    sources[places] = np.arange(len(places))
    return Route(places, sources)


def _receive(target: Array, corner: int, strip: dense.Strip, update: Array, route: Route) -> None:
    """Add a child's update to a strip of the block that starts at row and column `corner`."""
    first, last = route.places.searchsorted((corner + strip[0], corner + strip[1])).tolist()
    for start in range(first, last, BAND):
        band = slice(start, min(start + BAND, last))
        rows = route.places[band] - corner
        width = min(rows[-1] + 1, target.shape[1])
        sources = route.sources[corner : corner + width]
        target[rows, :width] += update[band].take(sources, axis=1, mode="wrap")


class Scratch:
    """A pool of square arrays, since fresh memory costs a page fault for every few entries."""

    def __init__(self, precision: np.dtype) -> None:
        self.precision = precision
        self.free: list[Array] = []
        self.lock = Lock()

    def lend(self, size: int) -> Array:
        """Return an array with `size` columns of any values, and a last one of zeros."""
        needed = size * (size + 1)
        with self.lock:
            place = bisect_left(self.free, needed, key=len)
            fits = place < len(self.free) and len(self.free[place]) < 3 * needed
            memory = self.free.pop(place) if fits else np.zeros(needed, self.precision)
        square = memory[:needed].reshape(size, size + 1)
        square[:, -1] = 0.0
        return square

    def take_back(self, square: Array) -> None:
        assert square.base is not None
        with self.lock:
            insort(self.free, square.base, key=len)


def _descendants(front: Front) -> list[Front]:
    """Return the front and all those below it, with each branch complete before its root."""
    found = []
    waiting = [front]
    while waiting:
        found.append(waiting.pop())
        waiting += found[-1].children
    return found[::-1]


def _schedule(fronts: list[Front]) -> tuple[list[list[Front]], list[Front]]:
    """Return the branches, longest first, and the fronts above them."""
    work: dict[Front, float] = {}
    for front in fronts:
        work[front] = front.flops + sum(work[child] for child in front.children)
    roots = [front for front in fronts if not len(front.border)]
    most = max(sum(work[root] for root in roots) / BRANCHES, SHARED_FLOPS)
    trunk = [front for front in fronts if work[front] > most]
    below = roots + [child for front in trunk for child in front.children]
    branches = sorted((front for front in below if work[front] <= most), key=lambda f: -work[f])
    return [_descendants(front) for front in branches], trunk


class Multifrontal:
    def __init__(self, lower: sp.csc_array, blocks: Array) -> None:
        self.order, self.fronts = plan(lower, blocks)
        self.rank = np.argsort(self.order)
        self.flops = sum(front.flops for front in self.fronts)
        self.branches, self.trunk = _schedule(self.fronts)
        self.panels: dict[Front, Array] = {}
        self.factors: dict[Front, tuple[slice, Array, Array]] = {}  # the pivots, L₁₁ᵀ and L₂₁
        self.precision = np.dtype(bool)
        self.routes: dict[Front, Route] = {}
        self.entries: dict[Front, tuple[Array, Array]] = {}  # of the matrix, and their places

        ends = self.rank[np.array(lower.tocoo().coords)]
        columns = np.minimum(*ends)
        rows = np.maximum(*ends)
        owner = np.repeat(np.arange(len(self.fronts)), [front.pivots for front in self.fronts])
        owner = owner.astype(np.min_scalar_type(len(self.fronts)))[columns]
        by_front = np.split(np.argsort(owner, kind="stable"), np.cumsum(np.bincount(owner)))
        local = np.empty(len(self.order), int)
        for front, entries in zip(self.fronts, by_front):
            its_rows = np.concatenate([np.arange(front.first, front.last), front.border])
            local[its_rows] = np.arange(len(its_rows))
            places = local[rows[entries]] * front.pivots + columns[entries] - front.first
            self.entries[front] = (entries, places)
            self.routes |= {child: _route(child, its_rows) for child in front.children}

    def _allocate(self, precision: np.dtype) -> None:
        self.precision = precision
        (self.triangular,) = get_blas_funcs(["trsv"], dtype=precision)
        self.scratch = Scratch(precision)
        self.panels.clear()
        self.factors.clear()
        sizes = [front.pivots * (front.pivots + len(front.border)) for front in self.fronts]
        storage = np.split(np.empty(sum(sizes), precision), np.cumsum(sizes))
        for front, memory in zip(self.fronts, storage):
            self.panels[front] = panel = memory.reshape(-1, front.pivots)
            pivots = slice(front.first, front.last)
            self.factors[front] = (pivots, panel[: front.pivots].T, panel[front.pivots :])

    def _eliminate(
        self, front: Front, values: Array, updates: dict[Front, Array], spread: dense.Spread
    ) -> None:
        pivots = front.pivots
        size = len(front.border)
        panel = self.panels[front]
        below = panel[pivots:]
        children = [(updates.pop(child), self.routes[child]) for child in front.children]
        updates[front] = update = self.scratch.lend(size)

        def assemble(strip: dense.Strip) -> None:
            for child in children:
                _receive(panel, 0, strip, *child)
            if strip[0] >= pivots:
                dense.divide(panel[slice(*strip)], panel[:pivots])

        def pass_on(strip: dense.Strip) -> None:
            dense.subtract_square(update, below, strip, keep=0.0)
            for child in children:
                _receive(update, pivots, strip, *child)

        entries, places = self.entries[front]
        panel.fill(0.0)
        panel.ravel()[places] = values[entries]
        spread(assemble, 0, pivots)
        dense.factorise(panel[:pivots], spread)
        spread(assemble, pivots, len(panel))
        spread(pass_on, 0, size, triangle=True)
        for used, _ in children:
            self.scratch.take_back(used)

    def factor(self, values: Array) -> None:
        """Factorise in the precision of the values."""
        if values.dtype != self.precision:
            self._allocate(values.dtype)
        updates: dict[Front, Array] = {}

        def branch(fronts: list[Front]) -> None:
            for front in fronts:
                self._eliminate(front, values, updates, dense.whole)

        (parallel_map if self.flops > SHARED_FLOPS else serial_map)(branch, self.branches)
        for front in self.trunk:
            self._eliminate(front, values, updates, dense.shared)

    def _forward(self, fronts: list[Front], x: Array, pending: Array) -> Array:
        """Solve with L for these fronts. `pending` gathers what that takes from later rows."""
        for front in fronts:
            pivots, upper, below = self.factors[front]
            x[pivots] = solved = self.triangular(upper, x[pivots] - pending[pivots], trans=1)
            pending[front.border] += below.dot(solved)
        return pending

    def _backward(self, fronts: list[Front], x: Array) -> None:
        for front in reversed(fronts):
            pivots, upper, below = self.factors[front]
            x[pivots] = self.triangular(upper, x[pivots] - x[front.border].dot(below))

    def solve(self, right: Array) -> Array:
        x = right[self.order].astype(self.precision)
        spread = parallel_map if self.flops > SHARED_SOLVES else serial_map
        pending = spread(lambda fronts: self._forward(fronts, x, np.zeros_like(x)), self.branches)
        self._forward(self.trunk, x, sum(pending, np.zeros_like(x)))
        self._backward(self.trunk, x)
        spread(lambda fronts: self._backward(fronts, x), self.branches)
        return x[self.rank].astype(float)
