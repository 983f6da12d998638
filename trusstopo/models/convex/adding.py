"""Member adding: solve on a few candidates, price all the others, add the best, and go on.

Early rounds are solved loosely, and each round resumes from an iterate of an earlier one. The
rounds together cost little more than one solve. A small problem is the case of a single round.
The figures for how many bars to take are tuned on the benchmarks' grids.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from trusstopo.analysis.operators import Operators
from trusstopo.arrays import Array
from trusstopo.engine.conic.linear import ATTAINABLE
from trusstopo.engine.conic.path import Iterate, Point
from trusstopo.errors import InfeasibleError
from trusstopo.models.convex.coarse import CoarseGrid, can_coarsen
from trusstopo.models.convex.feasibility import beyond_reach, carrying_bars
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.convex.prices import Prices
from trusstopo.models.convex.scan import Scan, Wanted, scan
from trusstopo.models.convex.subproblem import ConeSubproblem, Snapshot
from trusstopo.models.monitor import STOPS, Monitor
from trusstopo.structure.candidates import NodePairs
from trusstopo.structure.domain import model_size
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss

ALL_AT_ONCE = 25_000  # candidates times cases, up to which one solve is faster than rounds
FIRST_GAP = 1e-2
COARSE_GAP = 1e-3
MAX_ROUNDS = 200
RUNAWAY = 1e8  # a bound this many times the first estimate means that there is no truss
MANY_CASES = 8
LENGTH_PENALTY = 0.003  # on a seed's ratio, for each grid spacing of its length
REACH = 10  # grid spacings


def needs_rounds(ground: GroundStructure) -> bool:
    """Tell whether to add members in rounds. A least area keeps every candidate anyway."""
    large = ground.candidates.most * len(ground.cases) > ALL_AT_ONCE
    return large and not ground.properties.keeps_all


def first_bars(ground: GroundStructure) -> tuple[Array, float]:
    """Return bars that can carry the loads, and a rough volume for them."""
    candidates = ground.candidates
    return carrying_bars(ground, candidates.short() if needs_rounds(ground) else candidates.all())


def _spacing(ground: GroundStructure) -> float:
    """Return the grid spacing in the solver's units, or 0 if there is no grid."""
    pairs = ground.candidates
    if not isinstance(pairs, NodePairs) or pairs.lattice is None:
        return 0.0
    return pairs.spacing / model_size(pairs.nodes)


def _seeds(ground: GroundStructure) -> Wanted:
    """Return which candidates to take from the displacement field of a coarser grid."""
    spacing = _spacing(ground)
    penalty = LENGTH_PENALTY / spacing
    if ground.axes == 2:
        return Wanted(per_node=4, margin=0.01, reach=REACH * spacing, length_penalty=penalty)
    return Wanted(per_node=8, margin=0.1, length_penalty=penalty)


def _additions(ground: GroundStructure) -> Wanted:
    """Return which candidates to add after a round.

    Each long bar fills the factor of a plane truss further. In space, and with many cases, the
    factor is nearly full anyway, and the time goes into extra rounds.
    """
    if len(ground.cases) >= MANY_CASES:
        return Wanted(per_node=3, margin=0.012)
    if ground.axes == 3:
        return Wanted(per_node=3, margin=0.02)
    if spacing := _spacing(ground):
        return Wanted(per_node=6, margin=2e-3, reach=REACH * spacing)
    return Wanted(per_node=3, margin=2e-3)


class Rounds:
    """The search on one grid. Whenever it is stopped, it holds its best bound and designs."""

    sub: ConeSubproblem
    path: list[Iterate]

    def __init__(self, formulation: Formulation, monitor: Monitor, stage: str = "solving") -> None:
        self.formulation = formulation
        self.ground = formulation.ground
        self.monitor = monitor
        self.stage = stage
        self.complete = not needs_rounds(self.ground)
        self.bound = 0.0
        self.prices: Prices | None = None
        self.designs: list[Truss] = []  # rough ones, the most trusted first
        self._unpriced: tuple[ConeSubproblem, Point] | None = None
        self._archive: list[Snapshot] = []

    def _seed(self, ids: Array) -> Array:
        """Add the bars that the solution on a coarser grid points to."""
        grid = CoarseGrid(self.ground)
        coarse = Rounds(replace(self.formulation, ground=grid.ground), self.monitor, "coarse grid")
        if grid.ground.loads.any():
            with suppress(InfeasibleError):  # a thin domain may not survive coarsening
                coarse.run(COARSE_GAP, rough=True)
        if coarse.prices is None or not coarse.designs:
            return ids
        design = coarse.designs[0]
        volumes = design.areas * design.lengths
        heirs = grid.heirs(design.bars[volumes > 0.03 * volumes.mean()])
        ids = self.formulation.closed(np.r_[ids, heirs])
        self.designs = [grid.truss(design, ids)]
        prices = replace(coarse.prices, ground=self.ground, field=grid.field(coarse.prices.field))
        if self.monitor.expired:
            self.price(self.formulation.operators(ids), prices)
            self.monitor.check()
        return np.r_[ids, scan(prices, ids, _seeds(self.ground)).ids]

    def _use(self, ids: Array) -> None:
        self.sub = self.formulation.cone_program(self.formulation.operators(ids))

    def iterate(self, start: Point, gap: float, limit: float = np.inf) -> list[Iterate]:
        sub = self.sub

        def should_stop(now: Iterate) -> bool:
            self._unpriced = (sub, now.point)
            objective = sub.objective(now)
            proven = 0.0 if self.complete else 1 - self.bound / objective
            self.monitor.step(objective, max(now.gap, proven))
            # Rounding may hold the rows above a very small gap, which is costly to wait for.
            settled = sub.program.is_costly and now.gap <= gap and now.infeasibility < ATTAINABLE
            return settled or now.dual_objective > limit

        return sub.solve(start, gap, should_stop)

    def price(self, operators: Operators, prices: Prices) -> Scan:
        """Raise the bound, and find the candidates worth adding."""
        found = Scan(np.zeros(0, int), 0.0, 0.0, 0)
        if not self.complete:
            is_late = None if self.monitor.time_limit is None else lambda: self.monitor.is_overdue
            wanted = _additions(self.ground)
            found = scan(prices, operators.ids, wanted, self.formulation.groups, is_late)
        self.bound = max(self.bound, prices.bound(operators, found.worst))
        self.prices = prices
        self._unpriced = None
        return found

    def _restart(self, found: Scan, gap: float) -> Point:
        """Add the bars. The more they will change, the better centred the restart must be."""
        self._archive = [old for old in self._archive if old.gap > self.path[0].gap][-3:]
        self._archive += map(self.sub.snapshot, self.path)
        if not found.violators:
            return self.path[-1].point
        wanted = max(gap, 5 * found.excess / len(self.ground.nodes))
        old = next((old for old in self._archive[::-1] if old.gap >= wanted), self._archive[0])
        self._use(np.r_[self.sub.operators.ids, found.ids])
        return self.sub.resume(old)

    def _next_gap(self, found: Scan, gap: float) -> float:
        """Return the next gap, which need not be much finer than the missing bars' effect."""
        nodes = len(self.ground.nodes)
        fall = 0.1 if found.violators > nodes / 20 else 0.03 if found.violators else 1e-3
        return min(gap, max(fall * gap, 0.03 * found.excess / nodes))

    def _rounds(self, tolerance: float, rough: bool) -> None:
        ids, self.volume = first_bars(self.ground)
        self._use(self._seed(ids) if not self.complete and can_coarsen(self.ground) else ids)
        start = self.sub.start(self.volume)
        limit = RUNAWAY * float(start.x @ start.z)
        last = tolerance if rough else tolerance / 5
        gap = last if self.complete else max(FIRST_GAP, last)
        for _ in range(MAX_ROUNDS):
            self.monitor.begin(self.stage, len(self.sub.operators.ids))
            self.path = self.iterate(start, gap, limit)
            end = self.path[-1]
            found = self.price(self.sub.operators, self.sub.prices(end.point))
            if end.dual_objective > limit:  # these bars cannot carry the loads within their limits
                if not found.violators:
                    raise beyond_reach(self.ground)
                self._use(np.r_[self.sub.operators.ids, found.ids])
                start = self.sub.start(self.volume)
                continue
            self.designs = [self.sub.truss(end.point)]
            proven = self.bound >= (1 - tolerance / 2) * self.sub.objective(end)
            if gap <= last and (rough or proven or not found.violators):
                return
            self.monitor.check()
            gap = max(last, self._next_gap(found, gap))
            start = self._restart(found, gap)

    def run(self, tolerance: float, rough: bool = False) -> bool:
        """Return False if stopped. A `rough` run ends at the tolerance, even with bars to add."""
        try:
            self._rounds(tolerance, rough)
            return True
        except STOPS as cause:
            self.monitor.stopped_by(cause)
        if self._unpriced is not None:
            sub, point = self._unpriced
            self.designs.append(sub.truss(point))
            self.price(sub.operators, sub.prices(point))
        return False
