"""Model 2: the least volume with elastic stresses and displacements within their limits.

The plastic optimum is a lower bound, and it is the answer whenever it is elastically compatible:
always, with one case and no further limits. Displacement limits may give a better bound, which is
often attained too. Otherwise the problem is not convex, and the result
is the best of a few local solves.
"""

from dataclasses import replace

import numpy as np

from trusstopo.errors import SolveError
from trusstopo.models import sizing
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.convex.solver import solve_convex
from trusstopo.models.convex.ties import vertex
from trusstopo.models.kinds import STRESS
from trusstopo.models.monitor import STOPS, Monitor
from trusstopo.search.elastic.local import Local
from trusstopo.search.elastic.starts import LocalSearch
from trusstopo.search.elastic.stiffness import require_stiff_enough, stiff_enough
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss

START_GAP = 1e-6


def _start(
    ground: GroundStructure, relaxation: Formulation, plastic: Truss, monitor: Monitor
) -> tuple[Formulation, Truss]:
    """Start from the plastic optimum. Where a service case is no mixture of the others, that may be
    a mechanism under it, so the start is then an optimum that has every case for strength."""
    loading = ground.loading
    rows = ground.loads.reshape(len(ground.cases), -1)
    rows = rows if loading.weights is None else np.c_[rows, loading.weights]
    if np.linalg.matrix_rank(rows) == np.linalg.matrix_rank(rows[: loading.strength]):
        return relaxation, plastic
    every = replace(relaxation, ground=replace(ground, loading=loading.all_for_strength()))
    carrying = solve_convex(every, START_GAP, monitor)[0]
    return (every, carrying) if carrying else (relaxation, plastic)


def solve_stress(
    ground: GroundStructure, relaxation: Formulation, tolerance: float, monitor: Monitor
) -> tuple[Local, float]:
    plastic, bound = solve_convex(relaxation, tolerance, monitor)
    if plastic is None:
        return Local(None, False), bound
    require_stiff_enough(ground)
    stiffest, needed = stiff_enough(ground, tolerance / 2, monitor)
    governs = stiffest if needed > bound else None
    bound = max(bound, needed)
    target = bound / (1 - min(tolerance, 0.5))
    valid = [sizing.finish(replace(plastic, ground=ground), STRESS)]
    converged: list[Truss | None] = []

    def is_global() -> bool:
        return valid[-1] is not None and STRESS.objective(valid[-1]) <= target

    try:
        if governs and not is_global():
            valid.append(sizing.finish(governs, STRESS))
        elif not is_global() and len(ground.cases) == 1 and not ground.properties.keeps_all:
            determinate = vertex(relaxation, plastic, target, monitor)
            valid.append(sizing.finish(replace(determinate, ground=ground), STRESS))
        if is_global():
            return Local(valid[-1], True), bound
        monitor.check()
        relaxation, plastic = _start(ground, relaxation, plastic, monitor)
        plastic = replace(plastic, ground=ground)
        valid.append(sizing.finish(sizing.fully_stressed(plastic, 20), STRESS))
        for local in LocalSearch(ground, relaxation, monitor).optima(plastic, governs):
            (converged if local.converged else valid).append(local.truss)
            if local.truss and STRESS.objective(local.truss) <= target:
                return Local(local.truss, True), bound
            monitor.check()
    except STOPS as cause:
        monitor.stopped_by(cause)
    truss = STRESS.best(converged if converged and not monitor.expired else converged + valid)
    if truss is None and not monitor.expired and ground.properties.are_capped:
        raise SolveError(
            "no elastic truss was found within design.max_area and the stress and displacement "
            "limits, and there may be none; raise max_area or those limits"
        )
    return Local(truss, bool(converged) and not monitor.expired), bound
