"""Solve a ground structure under a model, and stand behind the answer."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trusstopo.defaults import AUTOMATIC, TOLERANCE
from trusstopo.errors import SolveError
from trusstopo.linalg.threads import quiet_blas
from trusstopo.models.convex.adding import first_bars
from trusstopo.models.convex.formulations import relaxation
from trusstopo.models.convex.solver import require_budget, solve_convex
from trusstopo.models.kinds import COMPLIANCE, PLASTIC, Model
from trusstopo.models.memory import require_memory
from trusstopo.models.monitor import Monitor
from trusstopo.models.outcome import Outcome
from trusstopo.models.scales import Scales
from trusstopo.models.support import require_attached, require_support
from trusstopo.rules.displacement import Displacement
from trusstopo.rules.rule import CHECK_TOLERANCE
from trusstopo.search.patterns import Solver, first_patterns, for_all_patterns
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss


def posed(ground: GroundStructure, model: Model, solved: Sequence[str] = ()) -> GroundStructure:
    """Return the problem as the model takes it: at first, or with a `solved` result's cases."""
    ground = ground.idealised
    loading = ground.loading.for_solving(model.honours(Displacement))
    if solved:
        return replace(ground, loading=loading.with_patterns(loading.patterns_in(solved)))
    return first_patterns(replace(ground, loading=loading))


def preflight(ground: GroundStructure, model: Model | None) -> None:
    """Raise what a solve would raise before its first iteration."""
    require_attached(ground)
    if model is not None:
        require_support(ground, model)
    ground = posed(ground, model or PLASTIC)
    if model is None:
        scaled = Scales(replace(ground, volume=1.0), COMPLIANCE).scaled
    else:
        scaled = Scales(ground, model).scaled
    formulation = relaxation(scaled, model or PLASTIC)
    require_memory(formulation)
    require_budget(formulation)
    first_bars(formulation.ground)


def _run(
    ground: GroundStructure, model: Model, method: str, tolerance: float, monitor: Monitor
) -> tuple[Truss | None, bool, float]:
    """Return the truss, whether it is a local optimum of a nonconvex problem, and the bound."""
    convex = relaxation(ground, model)
    require_memory(convex)
    if method != AUTOMATIC:
        from trusstopo.search.elastic.thesis import solve_by_method

        local, bound = solve_by_method(ground, model, convex, method, tolerance, monitor)
    elif not model.convex:
        from trusstopo.search.elastic.stress import solve_stress

        local, bound = solve_stress(ground, convex, tolerance, monitor)
    else:
        truss, bound = solve_convex(convex, tolerance, monitor)
        return truss, False, bound
    return local.truss, local.converged and not model.convex, bound


def _solve_listed(
    ground: GroundStructure, model: Model, method: str, tolerance: float, monitor: Monitor
) -> Outcome:
    scales = Scales(ground, model)
    monitor.unit = scales.objective
    with quiet_blas(), np.errstate(all="ignore"):
        scaled, is_local, bound = _run(scales.scaled, model, method, tolerance, monitor)
    if scaled is None:
        if monitor.interrupted:
            raise KeyboardInterrupt
        cause = "the time limit came" if monitor.expired else "the solver stopped"
        raise SolveError(f"{cause} before any valid truss was found")
    truss = scales.restore(scaled)
    objective = model.objective(truss)
    bound = float(bound * scales.objective)
    faults = model.faults(truss)
    if not bound <= (1 + 10 * CHECK_TOLERANCE) * objective:
        faults.append("the lower bound exceeds the objective")
    if faults:
        raise SolveError(f"the truss failed the independent check: {'; '.join(faults)}")
    proven = 1 - bound / objective <= tolerance
    status = "optimal" if proven else "locally_optimal" if is_local else "stopped"
    return Outcome(truss, model, status, min(bound, objective))


def _solver(model: Model, method: str, tolerance: float, monitor: Monitor) -> Solver:
    return lambda ground: _solve_listed(ground, model, method, tolerance, monitor)


def solve(
    ground: GroundStructure,
    model: Model,
    monitor: Monitor,
    method: str = AUTOMATIC,
    tolerance: float = TOLERANCE,
) -> Outcome:
    require_support(ground, model)
    require_attached(ground)
    listed = _solver(model, method, tolerance, monitor)
    return for_all_patterns(listed(posed(ground, model)), listed, monitor)


def resolve(ground: GroundStructure, model: Model, known: Truss | None = None) -> Outcome:
    """Solve a problem that is posed already. A `known` truss is kept if it carries all patterns."""
    monitor = Monitor()
    listed = _solver(model, AUTOMATIC, TOLERANCE, monitor)
    first = Outcome(known, model, "stopped", None) if known else listed(ground)
    return for_all_patterns(first, listed, monitor)
