"""Models 1 and 2 in the thesis's own (t, u) form, by a named method of the general engine."""

from dataclasses import replace

from trusstopo import limits
from trusstopo.analysis.operators import Operators
from trusstopo.defaults import AUTOMATIC
from trusstopo.engine.nonlinear.feasible import FeasibleNewton
from trusstopo.engine.nonlinear.methods import METHODS
from trusstopo.errors import InputError, suggestion
from trusstopo.models.convex.feasibility import carrying_bars
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.convex.solver import solve_convex
from trusstopo.models.kinds import Model
from trusstopo.models.local.elastic import VolumesAndDisplacements
from trusstopo.models.monitor import Monitor
from trusstopo.search.elastic.local import Local, descend, even_truss
from trusstopo.structure.ground import GroundStructure

MOST_CANDIDATES = 100_000


def solve_by_method(
    ground: GroundStructure,
    model: Model,
    convex: Formulation,
    name: str,
    tolerance: float,
    monitor: Monitor,
) -> tuple[Local, float]:
    if name not in METHODS:
        raise InputError(f"unknown method '{name}'; {suggestion(name, [AUTOMATIC, *METHODS])}")
    if model.analyses or not model.elastic:
        raise InputError(
            f"the method {name} solves the models 'compliance' and 'stress', not '{model.name}'"
        )
    mend = f"the method {name} takes all candidates at once, so leave the method out"
    limits.at_most(ground.candidates.count, MOST_CANDIDATES, "candidates", mend)
    # The method is judged against the fast path's bound, whose iterations are not its own.
    aside = Monitor(monitor.time_limit)
    bound = solve_convex(convex, tolerance, aside)[1]
    monitor.interrupted = aside.interrupted

    operators = Operators(ground, ground.candidates.all())
    elastic = VolumesAndDisplacements(operators, model)
    if model.stiffest:
        even = even_truss(operators, 0.9 + 0.1 * operators.bounds[0] @ operators.volumes)
        x = elastic.variables(even.areas, even.displacements)
        x[-1] = 1.2 * model.objective(even)
    else:
        x = elastic.variables(even_truss(operators, carrying_bars(ground, operators.ids)[1]).areas)
    method = METHODS[name]
    if isinstance(method, FeasibleNewton) and method.potential == "objective":
        method = replace(method, potential="none")
    tolerance /= 10
    return descend(elastic, method(elastic.program, x, tolerance), tolerance, monitor), bound
