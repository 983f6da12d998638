"""One local solve of a program in (t, u), and the clean truss at its end."""

from collections.abc import Iterator
from typing import NamedTuple

from trusstopo.analysis.operators import Operators
from trusstopo.engine.nonlinear.program import Iterate
from trusstopo.engine.nonlinear.termination import Status, kkt_error, run
from trusstopo.models import sizing
from trusstopo.models.local.elastic import VolumesAndDisplacements
from trusstopo.models.monitor import STOPS, Monitor
from trusstopo.structure.truss import Truss

MAX_ITERATIONS = 300


class Local(NamedTuple):
    truss: Truss | None
    converged: bool


def even_truss(operators: Operators, volume: float) -> Truss:
    """Analyse a truss with the same volume in every bar, within the bounds on area."""
    least, most = operators.bounds
    spare = max(volume - least @ operators.volumes, 1e-9 * volume)
    shares = spare / operators.group_count / operators.volumes
    areas = (least + shares.clip(max=(most - least) / 2))[operators.group]
    return sizing.elastic(Truss.of_candidates(operators.ground, operators.ids, areas))


def _cleaned(elastic: VolumesAndDisplacements, end: Iterate) -> Local:
    """Drop the vanished bars; `converged` says that dropping them cost nothing."""
    model = elastic.model
    rough = elastic.truss(end.point.x)
    significance = elastic.significance(end)
    found: list[Truss | None] = []
    for level in (0.0,) if rough.ground.properties.keeps_all else (1e3, 1.0, 1e-3, 0.0):
        truss = sizing.finish(rough.part(significance > level), model)
        if truss is not None and model.objective(truss) <= (1 + 3e-9) * end.point.f:
            return Local(truss, True)
        found.append(truss)
    truss = model.best(found)
    return Local(truss, truss is not None and model.objective(truss) <= (1 + 1e-6) * end.point.f)


def descend(
    elastic: VolumesAndDisplacements,
    iterates: Iterator[Iterate],
    tolerance: float,
    monitor: Monitor,
    max_iterations: int = MAX_ITERATIONS,
) -> Local:
    monitor.begin("elastic", len(elastic.operators.ids))

    def out_of_time(now: Iterate) -> bool:
        try:
            monitor.step(now.point.f, kkt_error(now))
        except STOPS as cause:
            monitor.stopped_by(cause)
        return monitor.expired

    outcome = run(iterates, tolerance, max_iterations, out_of_time)
    local = _cleaned(elastic, outcome.iterate)
    return local._replace(converged=local.converged and outcome.status == Status.CONVERGED)
