"""What the displacement limits of model 2 say about its volume, through the compliance.

Where every load of a case acts along an axis with a limit, the loads can do only so much work. The
least volume that keeps each such case's compliance within that work is a convex problem.
"""

from dataclasses import replace

import numpy as np

from trusstopo.arrays import Array, largest, norms
from trusstopo.errors import InfeasibleError
from trusstopo.models import sizing
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.convex.solver import solve_convex
from trusstopo.models.kinds import COMPLIANCE
from trusstopo.models.monitor import Monitor
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.loading import Loading
from trusstopo.structure.truss import Truss


def _allowed_work(ground: GroundStructure) -> Array:
    """Bound each case's work. Self-weight can move a joint against its load, and gives no bound."""
    if ground.displacement_limits is None or ground.loading.weights is not None:
        return np.full(len(ground.cases), np.inf)
    limits = np.where(ground.loads != 0, ground.displacement_limits, 0.0)
    return (np.abs(ground.loads) * limits).sum(axis=(1, 2))


def require_stiff_enough(ground: GroundStructure) -> None:
    """No truss is stiffer than all candidates at the largest area."""
    properties = ground.properties
    allowed = _allowed_work(ground)
    is_uncapped = (properties.bounds(properties.sample_ids)[1] == np.inf).any()
    if is_uncapped or (allowed == np.inf).all() or ground.candidates.most > 1e6:
        return
    ids = ground.candidates.all()
    thickest = Truss.of_candidates(ground, ids, properties.bounds(ids)[1])
    work = sizing.elastic(thickest).forces ** 2 @ (1 / thickest.springs)
    if (work > (1 + 1e-8) * allowed).any():
        raise InfeasibleError(
            "design.max_area cannot be met: with every candidate that thick, the loaded joints "
            "still move more than their displacement limits; raise max_area or those limits"
        )


def stiff_enough(
    ground: GroundStructure, tolerance: float, monitor: Monitor
) -> tuple[Truss | None, float]:
    """Return the lightest truss for the allowed work alone, and a lower bound on its volume.

    With each case's loads over the root of its work, no compliance may exceed 1. Compliance falls
    as 1 / volume, so the volume needed is the least compliance at a volume of 1.
    """
    allowed = _allowed_work(ground)
    cases = np.flatnonzero((allowed > 0) & (allowed < np.inf))
    if monitor.expired or not len(cases):
        return None, 0.0
    loads = ground.loads[cases] / np.sqrt(allowed[cases])[:, None, None]
    force = largest(norms(loads).sum(axis=1))
    loading = Loading(tuple(ground.cases[case] for case in cases), loads / force, len(cases))
    properties = ground.properties.scalable().with_unit_limits()
    formulation = Formulation(replace(ground, loading=loading, properties=properties), COMPLIANCE)
    unit = monitor.unit
    monitor.unit = unit * force**2
    try:
        truss, bound = solve_convex(formulation, tolerance, monitor)
    finally:
        monitor.unit = unit
    if truss is not None:
        areas = truss.areas * COMPLIANCE.objective(truss) * force**2
        truss = Truss.of_candidates(ground, truss.ids, areas)
    return truss, bound * force**2
