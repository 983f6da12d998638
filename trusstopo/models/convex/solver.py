"""A convex model from start to end: rounds of member adding, then a clean truss and its bound."""

import numpy as np

from trusstopo.arrays import locate
from trusstopo.engine.conic.path import Iterate
from trusstopo.errors import InfeasibleError
from trusstopo.models import sizing
from trusstopo.models.convex.adding import Rounds
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.convex.implicit import Implicit
from trusstopo.models.convex.pruning import prune
from trusstopo.models.convex.subproblem import Subproblem
from trusstopo.models.kinds import STIFFNESS_MODELS
from trusstopo.models.watch import STOPS, Watch
from trusstopo.structure.truss import Truss


def require_budget(formulation: Formulation) -> None:
    ground = formulation.ground
    if formulation.model in STIFFNESS_MODELS and ground.min_area > 0:
        least = ground.min_area * formulation.operators(ground.candidates.all()).lengths.sum()
        if least > 1 + 1e-12:
            raise InfeasibleError(
                f"design.min_area cannot be met: the candidates at that area take {least:.4g} "
                "times design.volume; lower min_area or raise the volume"
            )


def salvage(formulation: Formulation, rough: Truss) -> Truss | None:
    """A valid truss from an unfinished design, without its thinnest bars if it can spare them."""
    ground, volumes = formulation.ground, rough.areas * rough.lengths
    for share in (0.0,) if ground.min_area else (0.1, 1e-3, 0.0):
        kept = locate(formulation.closed(rough.ids[volumes > share * volumes.mean()]), rough.ids)
        truss = sizing.finish(rough.part(kept), formulation.model)
        if truss is not None and (share < 0.1 or truss.volume < 1.1 * rough.volume):
            return truss
    return None


def _final_path(rounds: Rounds, tolerance: float) -> tuple[Subproblem, list[Iterate]]:
    """Go on well past the tolerance, where the bars that exist stand out."""
    cone, watch = rounds.sub, rounds.watch
    gap = min(tolerance / 100, 1e-12 if rounds.complete else 1e-10)
    path = rounds.path + rounds.iterate(rounds.path[-1].point, gap)[1:]
    if rounds.complete or tolerance < 1e-8:
        rounds.price(cone.operators, cone.prices(path[-1].point))
    if rounds.formulation.model != "implicit":
        return cone, path
    # So far the rounds have only proved the bound and named the bars worth trying.
    sub = Implicit(cone.operators)
    watch.begin("solving", len(sub.operators.ids))
    return sub, sub.solve(
        sub.start(rounds.volume), 10 * gap, lambda now: bool(watch.step(now.objective, now.gap))
    )


def solve_convex(
    formulation: Formulation, tolerance: float, watch: Watch
) -> tuple[Truss | None, float]:
    """The best valid truss found, if any, and a lower bound that holds for every candidate."""
    require_budget(formulation)
    rounds = Rounds(
        formulation, watch, "bounding" if formulation.model == "implicit" else "solving"
    )
    truss = None
    try:
        if rounds.run(tolerance):
            sub, path = _final_path(rounds, tolerance)
            rounds.designs = [sub.truss(path[-1].point)]
            truss = prune(formulation, sub, path, rounds.bound / (1 - min(tolerance, 0.5)), watch)
    except STOPS as cause:
        watch.stopped_by(cause)
    if truss is None:
        with np.errstate(all="ignore"):
            truss = sizing.best(
                [salvage(formulation, d) for d in rounds.designs], formulation.model
            )
    return truss, rounds.bound
