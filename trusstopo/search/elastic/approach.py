"""A quick way to near a local optimum of model 2: steps on the areas alone, with dense matrices.

With many cases, the program in volumes and displacements is large, and far from an optimum it takes
hundreds of short steps. This one has an unknown for each area, however many cases there are.
"""

from dataclasses import replace
from itertools import islice

import numpy as np

from trusstopo.analysis.operators import Operators
from trusstopo.arrays import group_max
from trusstopo.engine.nonlinear.condensed import Condensed
from trusstopo.models import sizing
from trusstopo.models.kinds import STRESS
from trusstopo.models.local.analysed import JointsAndAreas
from trusstopo.models.monitor import Monitor
from trusstopo.rules.terms import Context, MoveLimits
from trusstopo.structure.truss import Truss

FAINT = 1e-11  # springs to the ground, since these trusses are mechanisms
THINNEST = 1e-6  # of the mean area: a bar that ends near this has vanished
FIRST_GAP = 2e-2
TOLERANCE = 1e-6
ITERATIONS = 100
PASSES = 5  # of dropping the vanished bars
# In cases times bars: below the first, the other program is quick enough. In that times bars again:
# above the second, the dense matrices are too large.
WORTHWHILE = 500
AFFORDABLE = 8_000_000


def pays(truss: Truss) -> bool:
    rows = len(truss.ground.cases) * len(truss.ids)
    return rows > WORTHWHILE and rows * len(truss.ids) < AFFORDABLE


def _resized(truss: Truss, monitor: Monitor) -> Truss:
    operators = Operators(truss.ground, truss.ids)
    group = operators.group
    low, high = operators.bounds
    mean = truss.volume / truss.lengths.sum()
    bounds = np.array([np.maximum(low, np.minimum(THINNEST * mean, high)), high])
    areas = group_max(truss.areas, group, len(low)).clip(min=np.sqrt(THINNEST) * mean).clip(*bounds)
    none = np.zeros(truss.nodes.shape)
    fixed = MoveLimits(none, none, (np.zeros(0, int), none[:0], np.zeros(0)))
    context = Context(replace(truss, areas=areas[group]), fixed, in_ratios=True)
    unknowns = JointsAndAreas(context, STRESS, group, bounds, faint=FAINT)
    method = Condensed(unknowns.program, unknowns.start(FIRST_GAP / 2), FIRST_GAP)
    monitor.begin("elastic", len(truss.ids))
    for state in islice(method.iterates(TOLERANCE), ITERATIONS):
        monitor.step(state.objective * unknowns.cost, state.error)
    return replace(truss, areas=unknowns.quantities(method.x).area, displacements=None)


def approach(truss: Truss, monitor: Monitor) -> Truss | None:
    """Return the lightest valid truss on the way, if there is one."""
    found = []
    for _ in range(PASSES):
        truss = _resized(truss, monitor)
        found.append(sizing.finish(truss, STRESS))
        kept = truss.areas > 100 * THINNEST * truss.volume / truss.lengths.sum()
        kept |= truss.bounds[0] > 0
        if kept.all():
            break
        truss = truss.part(kept)
    return STRESS.best(found)
