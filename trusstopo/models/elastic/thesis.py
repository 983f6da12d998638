"""Models 1 and 2 in the thesis's own (t, u) form, by a named method of the general engine."""

from dataclasses import replace

from trusstopo import limits
from trusstopo.engine.nonlinear.feasible import FeasibleNewton
from trusstopo.engine.nonlinear.methods import METHODS
from trusstopo.errors import InputError
from trusstopo.models import check
from trusstopo.models.convex.feasibility import carrying_bars
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.convex.solver import solve_convex
from trusstopo.models.elastic.local import Local, descend, even_truss
from trusstopo.models.elastic.program import ElasticProgram
from trusstopo.models.elastic.starts import plastic_relaxation
from trusstopo.models.watch import Watch
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.operators import Operators

MOST_CANDIDATES = 100_000


def solve_by_method(
    ground: GroundStructure, model: str, name: str, tolerance: float, watch: Watch
) -> tuple[Local, float]:
    if model not in ("compliance", "stress"):
        raise InputError(
            f"the method {name} solves the models 'compliance' and 'stress', not '{model}'"
        )
    mend = f"the method {name} takes all candidates at once, so leave the method out"
    limits.at_most(ground.candidates.count, MOST_CANDIDATES, "candidates", mend)
    # The method is judged against the fast path's bound, whose iterations are not its own.
    convex = plastic_relaxation(ground) if model == "stress" else Formulation(ground, model)
    aside = Watch(watch.time_limit)
    bound = solve_convex(convex, tolerance, aside)[1]
    watch.interrupted = aside.interrupted

    operators = Operators(ground, ground.candidates.all())
    elastic = ElasticProgram(operators, stiffest=model == "compliance")
    if elastic.stiffest:
        even = even_truss(operators, 0.9 + 0.1 * ground.min_area * operators.lengths.sum())
        x = elastic.variables(even.areas, even.displacements)
        x[-1] = 1.2 * check.objective(even, model)
    else:
        x = elastic.variables(even_truss(operators, carrying_bars(ground, operators.ids)[1]).areas)
    method = METHODS[name]
    if isinstance(method, FeasibleNewton) and method.potential == "objective":
        method = replace(method, potential="none")
    tolerance /= 10
    return descend(elastic, method(elastic.program, x, tolerance), tolerance, watch), bound
