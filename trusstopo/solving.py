"""Solve, refine, simplify and analyse."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from trusstopo.arrays import Array, locate
from trusstopo.errors import InfeasibleError, InputError, Interrupted
from trusstopo.io.read import schema
from trusstopo.linalg.threads import quiet_blas
from trusstopo.models import check, sizing, solver
from trusstopo.models.assessment import assess
from trusstopo.models.kinds import MODELS, model_name, require_refinable
from trusstopo.models.solver import AUTOMATIC, Design
from trusstopo.models.watch import Progress, Watch
from trusstopo.problem import Problem
from trusstopo.result import Result, Tradeoff
from trusstopo.structure.candidates import ListedBars
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss

Reporter = Callable[[Progress], None]


def _ground(problem: Problem) -> GroundStructure:
    if not isinstance(problem, Problem):
        raise InputError(
            f"{problem!r} is not a Problem; make one with trusstopo.load or trusstopo.Problem"
        )
    return problem._ground


def chosen_model(problem: Problem, model: str | int | None) -> str:
    name = _ground(problem).model if model is None else model
    if name is None:
        raise InputError(
            f"design.model: missing; choose from {', '.join(MODELS)}, in the file or with --model"
        )
    return model_name(name)


def _watch(time_limit: float | None, progress: Reporter | None, tolerance: float = 1e-8) -> Watch:
    faults = schema.Faults("")
    with faults.at("tolerance"):
        if not 1e-12 <= schema.positive(tolerance) < 1:
            raise InputError(
                f"{tolerance:g} is out of range; give a relative gap from 1e-12 to below 1"
            )
    with faults.at("time limit"):
        time_limit = None if time_limit is None else schema.non_negative(time_limit)
    faults.raise_any()
    return Watch(time_limit, progress)


def _result(design: Design, ground: GroundStructure, watch: Watch) -> Result:
    with quiet_blas():
        try:
            solution = assess(design, ground.candidates.count, watch)
        except KeyboardInterrupt as cause:  # the truss is finished, and too dear to lose
            watch.stopped_by(cause)
            solution = assess(design, ground.candidates.count, watch)
    return Result(**vars(solution))


def _delivered(outcome: Any, watch: Watch) -> Any:
    if watch.interrupted:
        raise Interrupted(outcome)
    return outcome


def _refined(design: Design, watch: Watch) -> Design:
    from trusstopo.models.refine.refinement import Refinement

    with quiet_blas(), np.errstate(all="ignore"):
        return Refinement(design, watch).refined()


def solve(
    problem: Problem,
    model: str | int | None = None,
    *,
    method: str = AUTOMATIC,
    tolerance: float = 1e-8,
    time_limit: float | None = None,
    refine: bool = False,
    progress: Reporter | None = None,
) -> Result:
    """The optimal truss, checked apart from the solver.

    `tolerance` is the relative gap to prove. At the `time_limit`, in seconds, the best valid truss
    so far is returned with the status "stopped"; on Ctrl-C it is the `result` of the `Interrupted`
    that is raised. `progress` is called after each iteration.
    """
    ground, name, watch = (
        _ground(problem),
        chosen_model(problem, model),
        _watch(time_limit, progress, tolerance),
    )
    if refine:
        require_refinable(ground, name)
    design = solver.solve(ground, name, str(method).strip().lower(), float(tolerance), watch)
    if refine:
        design = replace(design, status="stopped") if watch.expired else _refined(design, watch)
    return _delivered(_result(design, ground, watch), watch)


def refine(
    problem: Problem,
    result: Result,
    *,
    time_limit: float | None = None,
    progress: Reporter | None = None,
) -> Result:
    """A result of this problem, with its joints moved and its bars tidied. It is never worse."""
    ground, watch = _ground(problem), _watch(time_limit, progress)
    require_refinable(ground, result.model)
    if result.start_objective is not None:
        raise InputError("this result is refined already; refine the result of a plain solve")
    truss = None
    if np.array_equal(result.nodes, ground.nodes) and result.cases == ground.cases:
        listed = isinstance(ground.candidates, ListedBars)
        ids = result.numbers - 1 if listed else ground.candidates.ids(result.bars)
        if not listed or ids.max() < ground.candidates.count:
            truss = Truss(ground, ids, result.areas, result.forces.T, result.displacements)
            truss = sizing.elastic(truss) if truss.displacements is None else truss
    if truss is None or check.faults(truss, result.model):
        raise InputError(
            f"the result '{result.name}' is not a truss of this problem; solve the problem first"
        )
    design = _refined(Design(truss, result.model, result.status, result.lower_bound), watch)
    return _delivered(_result(design, ground, watch), watch)


def tradeoff(
    problem: Problem,
    model: str | int | None = None,
    *,
    time_limit: float | None = None,
    progress: Reporter | None = None,
) -> Tradeoff:
    """Refined trusses from the simplest to the lightest; `.plot()` draws volume against bars."""
    from trusstopo.models.refine import simplification
    from trusstopo.models.refine.refinement import Refinement

    ground, name, watch = (
        _ground(problem),
        chosen_model(problem, model),
        _watch(time_limit, progress),
    )
    require_refinable(ground, name)
    simplification.require_simplifiable(ground)
    start = solver.solve(ground, name, AUTOMATIC, 1e-8, watch)
    with quiet_blas(), np.errstate(all="ignore"):
        designs = simplification.tradeoff(Refinement(start, watch))
    return _delivered(Tradeoff(_result(design, ground, watch) for design in designs), watch)


def simplify(
    problem: Problem,
    extra: float,
    model: str | int | None = None,
    *,
    time_limit: float | None = None,
) -> Result:
    """The truss of fewest bars found whose objective exceeds the optimum on the given nodes by at
    most the share `extra`, such as 0.01."""
    faults = schema.Faults("")
    with faults.at("extra"):
        if (extra := schema.non_negative(extra)) > 1:
            raise InputError(f"{extra:g} is over 100%; give a share, such as 0.05 for 5%")
    faults.raise_any()
    return tradeoff(problem, model, time_limit=time_limit).within(extra)


class Analysis(NamedTuple):
    displacements: Array  # (cases, nodes, axes)
    forces: Array  # (bars, cases)


def _areas_of(result: Result, ground: GroundStructure) -> Array:
    every = ground.candidates.all()
    if np.array_equal(result.nodes, ground.nodes):
        places = locate(ground.candidates.ids(result.bars), every)
        if places.min() >= 0:
            return np.bincount(places, result.areas, len(every))
    raise InputError(f"the bars of the result '{result.name}' are not candidates of this problem")


def analyse(problem: Problem, areas: Any) -> Analysis:
    """The elastic response of the problem's candidates with these areas, of which some may be 0.

    In place of the areas, an unrefined result on the same nodes gives its own.
    """
    ground = _ground(problem)
    count = ground.candidates.count
    if isinstance(areas, Result):
        areas = _areas_of(areas, ground)
    try:
        areas = np.asarray(areas, float)
    except (TypeError, ValueError):
        areas = np.array(np.nan)
    if ground.young is None:
        raise InputError("material.young: missing; an analysis needs it")
    if areas.shape not in ((), (count,)) or not (
        np.isfinite(areas).all() and areas.min() >= 0 and areas.any()
    ):
        raise InputError(
            f"areas: give one number, or {count} of them, none negative and not all zero"
        )
    areas = np.broadcast_to(areas, count)
    truss = Truss(ground, ground.candidates.all(), areas, np.zeros((1, count))).part(areas > 0)
    response = sizing.stiffness(truss).respond(truss.loads)
    if response.imbalance > check.TOLERANCE:
        case, node = np.unravel_index(
            np.abs(response.residuals).max(axis=2).argmax(), ground.loads.shape[:2]
        )
        raise InfeasibleError(
            f"in case '{ground.cases[case]}' the truss is a mechanism: node {node + 1} is not held"
        )
    forces = np.zeros((count, len(ground.cases)))
    forces[areas > 0] = response.forces.T
    return Analysis(response.displacements, forces)
