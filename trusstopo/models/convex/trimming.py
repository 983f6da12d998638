"""A clean truss of very many bars, without solving for them again.

The bars keep the forces that the interior point gave them, less the little that restores
equilibrium. If that is not good enough, `pruning` does the work.
"""

from collections.abc import Iterator

from trusstopo.arrays import Array, locate
from trusstopo.engine.conic.path import Iterate
from trusstopo.models import sizing
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.convex.pruning import MANY_BARS, choices, significance, with_missing_bars
from trusstopo.models.convex.subproblem import ConeSubproblem
from trusstopo.models.kinds import Model
from trusstopo.models.watch import Watch
from trusstopo.rules.rule import CHECK_TOLERANCE
from trusstopo.structure.truss import Truss

REPAIRS = 12
PASSES = 4  # since dropping idle bars leaves others idle
IDLE = 1e-12  # of the largest area
VAST = 10_000  # bars, among which the thinnest of the optimum are too thin to tell from dust


def _selections(
    model: Model, sub: ConeSubproblem, path: list[Iterate], rough: Truss
) -> Iterator[Array]:
    first = next(choices(sub, path))
    # Areas that are not fitted to their forces leave stray stresses in the thinnest bars.
    if len(first) > (VAST if model.stiffest else MANY_BARS):
        yield with_missing_bars(rough, first, REPAIRS)[0]
    if len(first) > VAST:
        standing = significance(sub, path[-1])[sub.operators.group]
        yield from (rough.ids[standing > 0.1**power] for power in range(5))


def trim(
    formulation: Formulation,
    sub: ConeSubproblem,
    path: list[Iterate],
    bound: float,
    target: float,
    watch: Watch,
) -> Truss | None:
    """A truss whose objective is between the lower `bound` and `target`, if one is found."""
    model = formulation.model
    rough = sub.truss(path[-1].point)

    def finished(whole: Truss, ids: Array) -> Truss | None:
        watch.check()
        truss = sizing.finish(whole.part(locate(formulation.closed(ids), whole.ids)), model)
        # One under the bound owes its lightness to the slight errors that the check allows.
        least = (1 - CHECK_TOLERANCE) * bound
        return truss if truss is not None and least <= model.objective(truss) <= target else None

    def without_idle_bars(truss: Truss) -> Truss:
        for _ in range(PASSES):
            working = truss.areas > IDLE * truss.areas.max()
            if working.all() or (fewer := finished(truss, truss.ids[working])) is None:
                break
            truss = fewer
        return truss

    if formulation.ground.members.keeps_all or not sub.program.is_costly:
        return None
    for ids in _selections(model, sub, path, rough):
        if (truss := finished(rough, ids)) is not None:
            return without_idle_bars(truss)
    return None
