"""The best joints and areas for one layout, by the engine."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import group_max
from trusstopo.engine.nonlinear.condensed import Condensed, State
from trusstopo.models.local.analysed import JointsAndAreas
from trusstopo.rules.terms import Context
from trusstopo.search.design.brief import Brief
from trusstopo.search.design.effort import Effort
from trusstopo.search.design.layout import Layout
from trusstopo.structure.truss import Truss

NEAR_BUCKLING = 1.3  # times the least factor: a case that buckles below that gets its rows
MOVE = 0.6  # of the median bar: how far a joint may go in one solve
INSIDE = 0.3  # times the first gap: how far inside its bounds a solve begins
ROUNDING = 5e-4  # an excess that a rough solve may leave, and an exact one removes


PATIENCE = 3  # iterations, after which a solve is given up
DOUBT = 1.5  # if it costs too much by more than this many times its gap


class Accuracy(NamedTuple):
    first_gap: float
    tolerance: float
    iterations: int


ROUGH = Accuracy(2e-2, 2e-4, 30)
NEAR = Accuracy(3e-3, 5e-5, 25)  # for a layout that was solved before
EXACT = Accuracy(1e-3, 1e-10, 80)


class Shaped(NamedTuple):
    layout: Layout
    truss: Truss  # analysed
    cost: float
    violation: float
    settled: bool  # it converged, and no joint was held back
    penalty: float

    @property
    def score(self) -> float:
        beyond = max(self.violation - ROUNDING, 0.0)
        return self.cost * (1 + self.violation + self.penalty * beyond)


def unknowns_of(
    brief: Brief, layout: Layout, move: float, buckling: tuple[int, ...], sizing: bool = False
) -> JointsAndAreas:
    """Picked sections of a catalogue are fixed, unless the unknowns are for `sizing` them."""
    group = brief.groups(layout, by_picks=brief.catalogue is None)
    bounds = brief.bounds(layout, group)
    areas = group_max(layout.areas, group, bounds.shape[1])
    if brief.catalogue is not None and layout.picks is not None:
        bounds = np.array([areas * (not sizing), np.where(sizing, np.inf, areas)])
    truss = brief.truss(replace(layout, areas=areas.clip(*bounds)[group]))
    room = brief.room(layout, move * float(np.median(layout.lengths)))
    context = Context(
        truss, room, in_ratios=True, buckling_cases=buckling, allowance=brief.allowance
    )
    return JointsAndAreas(context, group, bounds, free_inertias=sizing)


def _is_hopeless(state: State, iteration: int, bar: float) -> bool:
    return iteration >= PATIENCE and state.objective - DOUBT * state.gap > bar


def shaped(
    brief: Brief,
    layout: Layout,
    effort: Effort,
    accuracy: Accuracy,
    bar: float = np.inf,
    buckling: tuple[int, ...] = (),
) -> Shaped | None:
    """None if the layout is a mechanism, or turns out to cost more than the `bar`."""
    unknowns = unknowns_of(brief, layout, MOVE, buckling)
    program = unknowns.program
    effort.set_up(unknowns)
    margins = np.minimum(INSIDE * accuracy.first_gap, (unknowns.upper - unknowns.lower) / 4)
    x = np.zeros(program.size).clip(unknowns.lower + margins, unknowns.upper - margins)
    method = Condensed(program, x, accuracy.first_gap)
    state = method.state
    if state.violation == np.inf:
        return None
    for iteration, state in zip(
        range(1, accuracy.iterations + 1), method.iterates(accuracy.tolerance)
    ):
        effort.iterate(unknowns)
        if _is_hopeless(state, iteration, bar / unknowns.cost) or effort.is_late:
            return None
    now = unknowns.quantities(state.x)
    layout = replace(layout, nodes=now.joint, areas=now.area)
    truss = replace(brief.truss(layout), forces=now.force, displacements=now.displacement)
    held_back = np.abs(state.x[: unknowns.joints.count]).max(initial=0.0) > 0.97 * MOVE
    settled = state.error <= 100 * accuracy.tolerance and not held_back
    return Shaped(
        layout, truss, state.objective * unknowns.cost, state.violation, settled, brief.penalty
    )
