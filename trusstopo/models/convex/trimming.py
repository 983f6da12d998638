"""Removal of the vanishing bars, without a costly solve on those that remain.

The bars keep the forces that the interior point gave them, less the little that restores
equilibrium. If that is not good enough, `pruning` does the work.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from trusstopo.arrays import Array, locate
from trusstopo.engine.conic.path import Iterate
from trusstopo.models import sizing
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.convex.pruning import (
    DEEP,
    MANY_BARS,
    choices,
    significance,
    with_missing_bars,
)
from trusstopo.models.convex.subproblem import ConeSubproblem
from trusstopo.models.kinds import Model
from trusstopo.models.monitor import Monitor
from trusstopo.rules.rule import CHECK_TOLERANCE
from trusstopo.structure.truss import Truss

REPAIRS = 12
PASSES = 4  # since dropping idle bars leaves others idle
IDLE = 1e-12  # of the largest area
VAST = 10_000  # bars, among which the optimum's thinnest cannot be told from vanishing ones


def _selections(
    model: Model, sub: ConeSubproblem, path: list[Iterate], rough: Truss
) -> Iterator[Array]:
    first = next(choices(sub, path))
    # Short of a deep gap, areas not fitted to their forces leave stray stresses in thin bars.
    is_large = len(first) > (VAST if model.stiffest else MANY_BARS)
    if is_large or path[-1].gap < DEEP:
        yield with_missing_bars(rough, first, REPAIRS)[0]
    if len(first) > VAST:
        standing = significance(sub, path[-1])[sub.operators.group]
        yield from (rough.ids[standing > 0.1**power] for power in range(5))


@dataclass(frozen=True)
class Trimmer:
    """Trims a truss, and accepts it if its objective is between the lower `bound` and `target`."""

    formulation: Formulation
    bound: float
    target: float

    def _finished(self, whole: Truss, ids: Array) -> Truss | None:
        model = self.formulation.model
        truss = sizing.finish(whole.part(locate(self.formulation.closed(ids), whole.ids)), model)
        # One under the bound owes its lightness to the slight errors that the check allows.
        least = (1 - CHECK_TOLERANCE) * self.bound
        return truss if truss and least <= model.objective(truss) <= self.target else None

    def trim(self, sub: ConeSubproblem, path: list[Iterate], monitor: Monitor) -> Truss | None:
        if self.formulation.ground.properties.keeps_all or not sub.program.is_costly:
            return None
        rough = sub.truss(path[-1].point)
        for ids in _selections(self.formulation.model, sub, path, rough):
            monitor.check()
            if truss := self._finished(rough, ids):
                return truss
        return None

    def without_idle_bars(self, truss: Truss) -> Truss:
        for _ in range(0 if self.formulation.ground.properties.keeps_all else PASSES):
            working = truss.areas > IDLE * truss.areas.max()
            if working.all() or (fewer := self._finished(truss, truss.ids[working])) is None:
                break
            truss = fewer
        return truss
