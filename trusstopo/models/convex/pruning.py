"""Which bars exist: from an interior point, where all have some area, to a clean truss.

Along the central path a bar of the optimum keeps its area while its slack falls; any other bar
does the opposite. The bars so chosen are solved again on their own, so that they alone are in
equilibrium. That is repeated until no more vanish.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from trusstopo.arrays import Array, distinct, largest
from trusstopo.engine.conic.path import Iterate
from trusstopo.models import check, sizing
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.convex.single_case import SingleCase
from trusstopo.models.convex.subproblem import Subproblem
from trusstopo.models.watch import Watch
from trusstopo.structure.analysis import BALANCED, Stiffness, imbalance
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.operators import Operators
from trusstopo.structure.truss import Truss

DEEP = 1e-13  # the gap of the small solves, near the limit of double precision
PASSES = 4


def significance(sub: Subproblem, iterate: Iterate) -> Array:
    """Each group's share of the volume over its slack: large for bars that exist."""
    volumes = sub.areas(iterate.point) * sub.operators.volumes
    return volumes / volumes.mean() / sub.slacks(iterate.point)


def _choices(sub: Subproblem, path: list[Iterate]) -> Iterator[Array]:
    """Ever more generous sets of bars."""
    end = path[-1]
    earlier = next((it for it in path[::-1] if it.gap > 100 * end.gap), path[0])
    now = significance(sub, end)
    # Over a fall of the gap, significance rises as much for a bar of the optimum and stays level
    # where area and slack vanish together. Halfway between, on a log scale, is the cut.
    rising = now / significance(sub, earlier) > np.sqrt(max(earlier.gap / end.gap, 100))
    count = 0
    for level in (1e6, 1.0, 1e-3, 1e-6):
        kept = (rising | (now > level))[sub.operators.group]
        if kept.sum() > count:
            count = kept.sum()
            yield sub.operators.ids[kept]


def solve_on(sub: Subproblem, volume: float, watch: Watch) -> list[Iterate]:
    start = sub.start(volume)
    hopeless = 1e3 * float(start.x @ start.z)

    def watchful(iterate: Iterate) -> bool:
        watch.check()
        return iterate.dual_objective > hopeless

    return sub.solve(start, DEEP, watchful)


def _uncarried(ground: GroundStructure, ids: Array) -> Array | None:
    """The part of a case's loads that these bars cannot carry, if there is one."""
    frame = Stiffness(ground.nodes, ground.fixed, ground.candidates.ends(ids), np.ones(len(ids)))
    response = frame.respond(ground.loads)
    if response.imbalance <= BALANCED:
        return None
    return max(zip(response.residuals, ground.loads), key=lambda case: imbalance(*case))[0]


def _with_missing_bars(ground: GroundStructure, ids: Array, ranked: Array, watch: Watch) -> Array:
    """Add the few of the `ranked` bars that are needed for what these bars cannot carry.

    A load a million times smaller than the others needs bars that are lost among the dust. Solved
    for alone and scaled up, with the kept bars nearly free, it shows them clearly.
    """
    size = len(ids) * 3 // 2 + 500
    for _ in range(2 + len(ground.cases)):
        if (left := _uncarried(ground, ids)) is None:
            break
        while _uncarried(
            ground, pool := distinct(np.r_[ids, ranked[:size]])
        ) is not None and size < len(ranked):
            size *= 3
        alone = replace(
            ground,
            loads=left[None] / largest(left),
            cases=("",),
            mirrors=(),
            groups=None,
            tension=1.0,
            compression=1.0,
        )
        operators = Operators(alone, pool)
        operators.costs = operators.costs * np.where(np.isin(pool, ids), 1e-3, 1.0)
        sub = SingleCase(operators)
        ids = distinct(np.r_[ids, next(_choices(sub, solve_on(sub, 10.0, watch)), ids)])
    return ids


def prune(
    formulation: Formulation, sub: Subproblem, path: list[Iterate], target: float, watch: Watch
) -> Truss | None:
    """The truss of fewest bars found whose objective is within `target`, or else the best one."""
    model, ground = formulation.model, formulation.ground
    rough = sub.truss(path[-1].point)
    volume = float(np.abs(rough.forces).max(axis=0) @ rough.lengths)
    if ground.min_area > 0:
        return sizing.finish(rough, model)
    clean, fallback = None, None
    for _ in range(PASSES):
        ranked = sub.operators.ids[np.argsort(-significance(sub, path[-1])[sub.operators.group])]
        choices = list(_choices(sub, path))
        # On a fine grid, a few bars are still undecided; the next pass settles them cheaply.
        if clean is None and len(choices) > 1 and _uncarried(ground, choices[0]) is not None:
            choices = choices[_uncarried(ground, choices[1]) is None :]
        for choice in choices:
            ids = formulation.closed(_with_missing_bars(ground, choice, ranked, watch))
            if clean is not None and len(ids) >= len(clean.ids):
                return clean
            smaller = formulation.program(formulation.operators(ids))
            steps = solve_on(smaller, volume, watch)
            truss = sizing.finish(smaller.truss(steps[-1].point), model)
            if truss is not None and check.objective(truss, model) <= target:
                clean, sub, path = truss, smaller, steps
                break
            fallback = sizing.best([fallback, truss], model)
        else:
            break
    return clean or fallback


def vertex(
    formulation: Formulation,
    optimum: Truss,
    target: float,
    watch: Watch,
    surcharges: Sequence[float] = (1e-2, 1e-4, 1e-6),
) -> Truss:
    """Among equal plastic optima, one that is no mixture of others.

    An interior method returns the mixture of them all. A slight surcharge on its thin bars breaks
    the tie. With one load case the result is statically determinate.
    """
    for surcharge in surcharges:
        operators = formulation.operators(optimum.ids)
        areas = operators.per_group(optimum.areas) / np.bincount(operators.group)
        chance = np.random.default_rng(0).random(len(areas))
        operators.costs = operators.costs * (
            1 + surcharge * (1 / (1 + areas / areas.mean()) + chance / 4)
        )
        sub = formulation.program(operators)
        truss = prune(formulation, sub, solve_on(sub, optimum.volume, watch), target, watch)
        if truss is not None and check.objective(truss, formulation.model) <= target:
            return truss
    return optimum
