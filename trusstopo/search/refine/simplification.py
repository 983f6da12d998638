"""The trade between volume and the number of bars.

Joint costs of several sizes give simple layouts on the given nodes. Each is refined, and then made
simpler step by step, by dropping a thin bar or closing up a short one. The simplest come first,
since they are the quickest, so that a time limit costs only the trusses of many bars.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from trusstopo.arrays import Array
from trusstopo.errors import InputError, TrussError
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.convex.solver import solve_convex
from trusstopo.models.convex.ties import vertex
from trusstopo.models.kinds import PLASTIC
from trusstopo.models.monitor import STOPS
from trusstopo.models.outcome import Outcome
from trusstopo.search.refine import edits
from trusstopo.search.refine.refinement import Refinement
from trusstopo.search.refine.space import with_joint_cost
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss

JOINT_COSTS = (0.6, 0.25, 0.12, 0.06, 0.03, 0.01, 0.003)  # as shares of the model's size
FEW = 40  # bars; with more than this, several go in one step
MANY = 200  # with more than this, the joint costs alone simplify
QUICK = {"rounds": 2, "iterations": 60}


def require_simplifiable(ground: GroundStructure) -> None:
    if ground.properties.are_listed:
        raise InputError(
            "a problem with groups or min_area keeps its bars, so it cannot be simplified"
        )


def _smallest(values: Array) -> list[Array]:
    """Return a few choices of the bars of least value. Equal bars go together, for symmetry."""
    ordered = np.sort(values)
    if len(values) > FEW:
        return [values <= 1.0001 * ordered[len(values) // parts] for parts in (8, 25)]
    levels = ordered[np.r_[np.diff(ordered) > 1e-4 * ordered[1:], True]]
    return [np.isclose(values, level, 2e-4, 0) for level in levels[:3]]


class _Front:
    """The lightest layout found for each number of bars."""

    def __init__(self, refinement: Refinement) -> None:
        self.refinement = refinement
        self.space = refinement.space
        self.search = refinement.search
        self.best: dict[int, Truss] = {}
        self.tried: list[Truss] = []  # that were made simpler already

    def improves(self, layout: Truss) -> bool:
        cost = (1 + 1e-9) * PLASTIC.objective(layout)
        rivals = (other for bars, other in self.best.items() if bars <= len(layout.bars))
        return all(cost < PLASTIC.objective(other) for other in rivals)

    def offer(self, layout: Truss | None) -> None:
        layout = layout and self.search.unstacked(layout)
        if layout is not None and self.improves(layout):
            self.best[len(layout.bars)] = layout

    def useful(self) -> list[Truss]:
        kept: list[Truss] = []
        for _, layout in sorted(self.best.items()):
            if not kept or PLASTIC.objective(layout) < (1 - 1e-7) * PLASTIC.objective(kept[-1]):
                kept.append(layout)
        return kept

    def _layouts(self) -> Iterator[Truss]:
        """Yield the optima for several joint costs, the simplest first."""
        ground = self.space.ground
        monitor = self.refinement.monitor
        for cost in JOINT_COSTS:
            formulation = Formulation(with_joint_cost(ground, cost), PLASTIC)
            with suppress(TrussError):
                truss, bound = solve_convex(formulation, 1e-6, monitor)
                monitor.check()
                if truss is not None:
                    truss = vertex(formulation, truss, (1 + 1e-5) * bound, monitor)
                    yield replace(truss, ground=ground).trimmed()
        yield self.refinement.first_layout()

    def _simpler(self, layout: Truss) -> list[Truss]:
        """Return layouts with thin bars dropped, and then with short ones closed up."""
        trials = [layout.part(~thin).trimmed() for thin in _smallest(layout.areas)]
        for short in _smallest(layout.lengths):
            trials.append(edits.merged(self.space, layout, layout.bars[short]))
        return [trial for trial in trials if 0 < len(trial.bars) < len(layout.bars)]

    def _is_fresh(self, layout: Truss) -> bool:
        # Among trusses of many bars, a few bars more or less are not worth a search.
        near = 0.15 * len(layout.bars) if len(layout.bars) > FEW else 0
        return not any(
            layout is old or abs(len(layout.bars) - len(old.bars)) < near for old in self.tried
        )

    def _thin_out(self, most: int) -> None:
        search = self.search
        while layout := next(filter(self._is_fresh, self.useful()), None):
            if len(layout.bars) > most:
                return
            self.tried.append(layout)
            for trial in self._simpler(layout):
                quick = search.settled(trial, **QUICK)
                if quick and len(quick.bars) < len(layout.bars) and self.improves(quick):
                    self.offer(search.settled(quick))

    def explore(self) -> None:
        search = self.search
        layouts: dict[tuple[int, float], Truss] = {}
        for layout in self._layouts():
            self.offer(layout)
            layouts.setdefault((len(layout.bars), round(PLASTIC.objective(layout), 7)), layout)
        settled = []
        for _, start in sorted(layouts.items()):
            if moved := search.settled(start):
                self.offer(moved)
                settled.append(moved)
        self._thin_out(FEW)
        for layout in settled:
            self.offer(search.crossed(layout))
        self._thin_out(MANY)


def tradeoff(refinement: Refinement) -> list[Outcome]:
    """Return checked designs with ever more bars and ever less volume."""
    front = _Front(refinement)
    try:
        front.explore()
    except STOPS as cause:
        refinement.monitor.stopped_by(cause)
    start = refinement.unrefined
    designs = [refinement.design(layout, refinement.status(layout)) for layout in front.useful()]
    limit = start.objective * (1 + 1e-9)
    found = [*filter(None, designs), start]
    curve: list[Outcome] = []
    for design in sorted(found, key=lambda d: (len(d.truss.ids), d.objective > limit, d is start)):
        if not curve or design.objective < (1 - 1e-9) * curve[-1].objective:
            curve.append(design)
    return refinement.compared(curve)
