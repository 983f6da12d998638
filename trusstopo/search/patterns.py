"""Solving for loads that may be on or off: add the patterns that govern until none is left."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from trusstopo import limits
from trusstopo.analysis.patterns import WorstPattern
from trusstopo.errors import SolveError
from trusstopo.linalg.threads import quiet_blas
from trusstopo.models import sizing
from trusstopo.models.monitor import Monitor
from trusstopo.models.outcome import Outcome
from trusstopo.models.patterns import breaches
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss

MOST_ADDED = 4  # patterns in a round, since each makes every later solve dearer
THICKENINGS = 8

Solver = Callable[[GroundStructure], Outcome]


def first_patterns(ground: GroundStructure) -> GroundStructure:
    """List every switch off too, wherever the loads at a node cancel when all are on."""
    loading = ground.loading
    patterns = [
        (case, np.zeros(len(switches.nodes), bool))
        for case, switches in loading.switches.items()
        if not ground.free_loads[ground.cases.index(case), switches.nodes].any(axis=1).all()
    ]
    return replace(ground, loading=loading.with_patterns(patterns))


def with_breaches(ground: GroundStructure, found: list[WorstPattern]) -> GroundStructure:
    patterns = [(breach.case, breach.on) for breach in found[:MOST_ADDED]]
    return replace(ground, loading=ground.loading.with_patterns(patterns))


def _thickened(outcome: Outcome, found: list[WorstPattern]) -> Outcome:
    """Make the same truss carry every pattern, when the rounds must end early."""
    truss: Truss | None = outcome.truss
    model = outcome.model
    for _ in range(THICKENINGS):
        if truss is None or found[0].utilisation == np.inf:
            break
        if model.stiffest:  # its objective must become that of the worst pattern
            ground = with_breaches(truss.ground, found)
            truss = sizing.finish(replace(truss, ground=ground, displacements=None), model)
        else:
            thicker = truss.resized(truss.areas * (1 + 1.01 * (found[0].utilisation - 1)))
            truss = sizing.reanalysed(thicker, model)
        if truss is not None and not (found := breaches(truss, model)):
            return replace(outcome, truss=truss, status="stopped")
    raise SolveError("the solve stopped before it found a truss that carries every load pattern")


def for_all_patterns(outcome: Outcome, solve: Solver, monitor: Monitor) -> Outcome:
    """Turn an outcome for the listed cases into one for every pattern. A lower bound for
    some patterns holds for all."""
    while outcome.truss.ground.loading.switches:
        with quiet_blas(), np.errstate(all="ignore"):
            found = breaches(outcome.truss, outcome.model)
            if not found:
                break
            ground = with_breaches(outcome.truss.ground, found)
            if monitor.expired or len(ground.cases) > limits.CASES:
                return _thickened(outcome, found)
        try:
            outcome = solve(ground)
        except (SolveError, KeyboardInterrupt) as cause:
            monitor.stopped_by(cause)
            return _thickened(outcome, found)
    return outcome
