"""Model 2: the least volume with elastic stresses and displacements within their limits.

The plastic optimum is a lower bound, and it is the answer whenever it is elastically compatible:
always, with one case and no further limits. Otherwise the problem is not convex, and the result
is the best of a few local solves.
"""

from dataclasses import replace

import numpy as np

from trusstopo.errors import InfeasibleError, SolveError
from trusstopo.models import check, sizing
from trusstopo.models.convex.solver import solve_convex
from trusstopo.models.convex.ties import vertex
from trusstopo.models.elastic.local import Local
from trusstopo.models.elastic.starts import LocalSearch, plastic_relaxation
from trusstopo.models.watch import STOPS, Watch
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss


def _require_stiff_enough(ground: GroundStructure) -> None:
    """No truss is stiffer than all candidates at the largest area, and the limits on the loaded
    joints cap the work that the loads may do."""
    limits = ground.displacement_limits
    if (
        limits is None
        or ground.max_area == np.inf
        or ground.weight is not None
        or ground.candidates.most > 1e6
    ):
        return
    ids = ground.candidates.all()
    thickest = Truss(ground, ids, np.full(len(ids), ground.max_area), np.zeros((1, len(ids))))
    work = sizing.elastic(thickest).forces ** 2 @ thickest.lengths / ground.max_area
    allowed = (np.abs(ground.loads) * np.where(ground.loads != 0, limits, 0.0)).sum(axis=(1, 2))
    if (work > (1 + 1e-8) * allowed).any():
        raise InfeasibleError(
            "design.max_area cannot be met: with every candidate that thick, the loaded joints "
            "still move more than their displacement limits; raise max_area or those limits"
        )


def solve_stress(ground: GroundStructure, tolerance: float, watch: Watch) -> tuple[Local, float]:
    relaxation = plastic_relaxation(ground)
    plastic, bound = solve_convex(relaxation, tolerance, watch)
    if plastic is None:
        return Local(None, False), bound
    _require_stiff_enough(ground)
    target = bound / (1 - min(tolerance, 0.5))
    valid = [sizing.finish(replace(plastic, ground=ground), "stress")]
    converged: list[Truss | None] = []

    def is_global() -> bool:
        return valid[-1] is not None and check.objective(valid[-1], "stress") <= target

    try:
        if not is_global() and len(ground.cases) == 1 and ground.min_area == 0:
            determinate = vertex(relaxation, plastic, target, watch)
            valid.append(sizing.finish(replace(determinate, ground=ground), "stress"))
        if is_global():
            return Local(valid[-1], True), bound
        watch.check()
        plastic = replace(plastic, ground=ground)
        valid.append(sizing.finish(sizing.fully_stressed(plastic, 20), "stress"))
        for local in LocalSearch(ground, watch).optima(plastic):
            (converged if local.converged else valid).append(local.truss)
            watch.check()
    except STOPS as cause:
        watch.stopped_by(cause)
    truss = sizing.best(
        converged if converged and not watch.expired else converged + valid, "stress"
    )
    if truss is None and not watch.expired and ground.max_area < np.inf:
        raise SolveError(
            "no elastic truss was found within design.max_area and the stress and displacement "
            "limits, and there may be none; raise max_area or those limits"
        )
    return Local(truss, bool(converged) and not watch.expired), bound
