"""Choosing among trusses that are equally good."""

from collections.abc import Sequence

import numpy as np

from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.convex.pruning import prune, solve_on
from trusstopo.models.monitor import Monitor
from trusstopo.structure.truss import Truss


def vertex(
    formulation: Formulation,
    optimum: Truss,
    target: float,
    monitor: Monitor,
    surcharges: Sequence[float] = (1e-2, 1e-4, 1e-6),
) -> Truss:
    """Return one of several equal plastic optima that is no mixture of the others.

    An interior method returns the mixture of them all. A slight surcharge on its thin bars breaks
    the tie. With one load case the result is statically determinate.
    """
    for surcharge in surcharges:
        operators = formulation.operators(optimum.ids)
        areas = operators.per_group(optimum.areas) / np.bincount(operators.group)
        chance = np.random.default_rng(0).random(len(areas))
        thinness = 1 / (1 + areas / areas.mean())
        operators.costs = operators.costs * (1 + surcharge * (thinness + chance / 4))
        sub = formulation.program(operators)
        truss = prune(formulation, sub, solve_on(sub, optimum.volume, monitor), target, monitor)
        if truss is not None and formulation.model.objective(truss) <= target:
            return truss
    return optimum
