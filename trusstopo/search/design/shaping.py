"""The best joints and areas for one layout, by the engine."""

from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import group_max
from trusstopo.engine.nonlinear.condensed import Condensed
from trusstopo.models.local.analysed import JointsAndAreas
from trusstopo.rules.terms import Context
from trusstopo.search.design.effort import Effort
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.design.settings import Accuracy
from trusstopo.structure.truss import Truss


class Shaped(NamedTuple):
    layout: Truss  # analysed
    cost: float
    violation: float
    score: float
    settled: bool  # it converged, and no joint was held back


def unknowns_of(
    problem: DesignProblem,
    layout: Truss,
    move: float,
    critical: tuple[int, ...],
    sizing: bool = False,
) -> JointsAndAreas:
    """Picked sections of a catalogue are fixed, unless the unknowns are for `sizing` them."""
    group = problem.groups(layout, by_picks=not sizing)
    bounds = problem.bounds(layout, group)
    areas = group_max(layout.areas, group, bounds.shape[1])
    if problem.catalogue is not None and layout.picks is not None:
        is_picked = group_max(layout.has_catalogue * 1.0, group, len(areas)) > 0
        bounds = np.where(sizing, [[0.0], [np.inf]], np.where(is_picked, areas, bounds))
    truss = replace(layout, ground=problem.ground, areas=areas.clip(*bounds)[group])
    limits = problem.move_limits(layout, move * float(np.median(layout.lengths)))
    context = Context(
        truss, limits, in_ratios=True, critical_cases=critical, allowance=problem.allowance
    )
    return JointsAndAreas(context, problem.model, group, bounds, free_inertias=sizing)


def shaped(
    problem: DesignProblem,
    layout: Truss,
    effort: Effort,
    accuracy: Accuracy,
    cutoff: float = np.inf,
    critical: tuple[int, ...] = (),
) -> Shaped | None:
    """Return None if the layout is a mechanism, or turns out to cost more than the `cutoff`."""
    settings = problem.settings
    unknowns = unknowns_of(problem, layout, settings.move, critical)
    effort.set_up(unknowns)
    x = unknowns.start(settings.inside * accuracy.first_gap)
    method = Condensed(unknowns.program, x, accuracy.first_gap)
    state = method.state
    if state.violation == np.inf:
        return None
    states = islice(method.iterates(accuracy.tolerance), accuracy.iterations)
    for iteration, state in enumerate(states, 1):
        effort.iterate(unknowns)
        is_over = state.objective - settings.cutoff_gaps * state.gap > cutoff / unknowns.cost
        if (is_over and iteration >= settings.patience) or effort.is_late:
            return None
    now = unknowns.quantities(state.x)
    layout = replace(
        unknowns.context.truss,
        nodes=now.joint,
        areas=now.area,
        forces=now.force,
        displacements=now.displacement,
    )
    held_back = np.abs(state.x[: unknowns.joints.count]).max(initial=0.0) > 0.97 * settings.move
    settled = state.error <= 100 * accuracy.tolerance and not held_back
    cost = state.objective * unknowns.cost
    return Shaped(layout, cost, state.violation, problem.score(cost, state.violation), settled)
