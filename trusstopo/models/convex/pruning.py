"""Which bars exist: from an interior point, where all have some area, to a clean truss.

Along the central path a bar of the optimum keeps its area while its slack falls; any other bar
does the opposite. The bars so chosen are solved again on their own, so that they alone are in
equilibrium. That is repeated until no more vanish.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from trusstopo.analysis.statics import Stiffness
from trusstopo.arrays import Array, dots
from trusstopo.engine.conic.path import Iterate
from trusstopo.models import sizing
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.convex.subproblem import ConeSubproblem, Snapshot, Subproblem
from trusstopo.models.monitor import Monitor
from trusstopo.structure.truss import Truss, spans

DEEP = 1e-13  # the gap of the small solves, near the limit of double precision
WARM_GAP = 1e-7
WARM_STEPS = 12
PASSES = 4
MOST_REPAIRS = 100
MANY_BARS = 500  # among which a few more do not matter


def significance(sub: Subproblem, iterate: Iterate) -> Array:
    """Divide each group's share of the volume by its slack, which is small if its bars exist."""
    volumes = sub.areas(iterate.point) * sub.operators.volumes
    return volumes / volumes.mean() / sub.slacks(iterate.point)


def choices(sub: Subproblem, path: list[Iterate]) -> Iterator[Array]:
    """Yield ever more generous sets of bars."""
    end = path[-1]
    earlier = next((it for it in path[::-1] if it.gap > 100 * end.gap), path[0])
    now = significance(sub, end)
    # Over a fall of the gap, significance rises as much for a bar of the optimum and stays level
    # where area and slack vanish together. Halfway between, on a log scale, is the cut.
    rising = now / significance(sub, earlier) > np.sqrt(max(earlier.gap / end.gap, 100))
    most = 0
    for level in (1e6, 1.0, 1e-3, 1e-6, 1e-9, 1e-12, 0.0):
        kept = (rising | (now > level))[sub.operators.group]
        if kept.sum() > most:
            most = kept.sum()
            yield sub.operators.ids[kept]


def solve_on(
    sub: Subproblem, volume: float, monitor: Monitor, known: Snapshot | None = None
) -> list[Iterate]:
    """Solve from a `known` iterate on more bars if that succeeds, or else from a cold start."""
    start = sub.start(volume)
    hopeless = 1e3 * float(start.x @ start.z)

    def is_hopeless(iterate: Iterate) -> bool:
        monitor.check()
        return iterate.dual_objective > hopeless

    if not (isinstance(sub, ConeSubproblem) and sub.program.is_costly):
        return sub.solve(start, DEEP, is_hopeless)
    path = resumed(sub, known, monitor) if known else None
    # Rounding may hold the rows above a very small gap, which is costly to wait for.
    return path or sub.solve(start, DEEP, lambda now: is_hopeless(now) or now.gap < DEEP / 100)


def resumed(sub: ConeSubproblem, known: Snapshot, monitor: Monitor) -> list[Iterate] | None:
    """Take a few steps with exact factors from an iterate on more bars, if they converge."""
    steps = count()

    def ends(now: Iterate) -> bool:
        monitor.check()
        return next(steps) > WARM_STEPS or (now.gap < DEEP and now.error < 1e2 * DEEP)

    sub.program.may_be_rough = False
    path = sub.solve(sub.resume(known), DEEP, ends)
    return path if path[-1].error < 1e3 * DEEP else None


def warm_iterate(path: list[Iterate]) -> Iterate | None:
    """Return the best centred iterate near the optimum."""
    return next((now for now in path if now.error < WARM_GAP), None)


def _warm_start(sub: Subproblem, path: list[Iterate]) -> Snapshot | None:
    warm = warm_iterate(path)
    return sub.snapshot(warm) if warm and isinstance(sub, ConeSubproblem) else None


def with_missing_bars(rough: Truss, ids: Array, repairs: int = MOST_REPAIRS) -> tuple[Array, Array]:
    """Add the few bars of the rough truss that are needed for what these bars cannot carry.

    A load a million times smaller than the others needs bars that are lost among the dust. While
    the loads move the kept bars as a mechanism, the bars that do most work against it are added.
    Also returns the negligible rest of the loads that is still uncarried.
    """
    ground = rough.ground
    bars = rough.bars
    kept = np.isin(rough.ids, ids)
    for repair in range(repairs):
        stiffness = Stiffness(ground.nodes, ground.restraints, bars[kept], np.ones(kept.sum()))
        response = stiffness.respond(ground.loads)
        if (loose := stiffness.mechanism(response, ground.loads)) is None:
            return rough.ids[kept], response.residuals
        case, motion = loose
        work = rough.forces[case] * dots(spans(motion, bars), rough.directions) * ~kept
        if not work.max() > 0:
            break
        share = 0.2 if len(ids) < MANY_BARS else max(0.01 / 3**repair, 1e-4)
        kept |= work > share * work.max()
    return rough.ids[kept], 0 * ground.loads


def prune(
    formulation: Formulation, sub: Subproblem, path: list[Iterate], target: float, monitor: Monitor
) -> Truss | None:
    """Return the truss of fewest bars found within the objective `target`, or else the best."""
    model = formulation.model
    ground = formulation.ground
    rough = sub.truss(path[-1].point)
    volume = float(np.abs(rough.forces).max(axis=0) @ rough.lengths)
    if ground.properties.keeps_all:
        return sizing.finish(rough, model)
    clean = None
    fallback = None
    for _ in range(PASSES):
        for choice in choices(sub, path):
            ids, rest = with_missing_bars(rough, choice)
            ids = formulation.closed(ids)
            if clean is not None and len(ids) >= len(clean.ids):
                return clean
            # However small, a load on a mechanism would make the multipliers run away.
            operators = formulation.operators(ids)
            operators.load = operators.load - operators.freedoms.reduce(rest)
            smaller = formulation.program(operators)
            steps = solve_on(smaller, volume, monitor, _warm_start(sub, path))
            truss = sizing.finish(smaller.truss(steps[-1].point), model)
            if truss is not None and model.objective(truss) <= target:
                # On a fine grid the passes would go on for long, each for a few bars in a thousand.
                if len(ids) > 0.99 * len(sub.operators.ids) > MANY_BARS:
                    return truss
                clean = truss
                sub = smaller
                path = steps
                rough = smaller.truss(steps[-1].point)
                break
            fallback = model.best([fallback, truss])
        else:
            break
    return clean or fallback
