"""Solve, design, refine and simplify."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from trusstopo.defaults import AUTOMATIC, TOLERANCE
from trusstopo.errors import InputError, Interrupted, TrussError
from trusstopo.io.read import values
from trusstopo.linalg.threads import quiet_blas
from trusstopo.models import check, sizing
from trusstopo.models.assessment import assess
from trusstopo.models.kinds import MODELS, Model, named
from trusstopo.models.monitor import Monitor
from trusstopo.models.outcome import Outcome
from trusstopo.models.support import require_refinable
from trusstopo.problem import Problem, ground_of
from trusstopo.result import Result, Tradeoff
from trusstopo.search import solver
from trusstopo.solution import Progress, candidate_ids
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss

Reporter = Callable[[Progress], None]


def chosen_model(problem: Problem, model: str | int | None) -> Model:
    name = ground_of(problem).model if model is None else model
    if name is None:
        raise InputError(
            f"design.model: missing; choose from {', '.join(MODELS)}, in the file or with --model"
        )
    return named(name)


def _monitor(
    time_limit: float | None, progress: Reporter | None, tolerance: float = TOLERANCE
) -> Monitor:
    faults = values.Faults("")
    with faults.at("tolerance"):
        if not 1e-12 <= values.positive(tolerance) < 1:
            raise InputError(
                f"{tolerance:g} is out of range; give a relative gap from 1e-12 to below 1"
            )
    with faults.at("time limit"):
        time_limit = None if time_limit is None else values.non_negative(time_limit)
    faults.raise_any()
    return Monitor(time_limit, progress)


@contextmanager
def naming_slips(ground: GroundStructure) -> Iterator[None]:
    """An error may come of a slip in the problem, and so it names any that is suspected."""
    try:
        yield
    except TrussError as error:
        if not ground.doubts:
            raise
        raise type(error)("\n".join([str(error), *ground.doubts])) from None


def assessed(outcome: Outcome, ground: GroundStructure, monitor: Monitor) -> Result:
    with quiet_blas():
        try:
            solution = assess(outcome, ground, monitor)
        except KeyboardInterrupt as cause:  # the truss is finished, and too dear to lose
            monitor.stopped_by(cause)
            solution = assess(outcome, ground, monitor)
    return Result(**vars(solution))


def _delivered(outcome: Any, monitor: Monitor) -> Any:
    if monitor.interrupted:
        raise Interrupted(outcome)
    return outcome


def _refined(outcome: Outcome, monitor: Monitor) -> Outcome:
    from trusstopo.search.refine.refinement import Refinement

    with quiet_blas(), np.errstate(all="ignore"):
        return Refinement(outcome, monitor).refined()


def solve(
    problem: Problem,
    model: str | int | None = None,
    *,
    method: str = AUTOMATIC,
    tolerance: float = TOLERANCE,
    time_limit: float | None = None,
    refine: bool = False,
    progress: Reporter | None = None,
) -> Result:
    """The optimal truss, checked apart from the solver.

    `tolerance` is the relative gap to prove. At the `time_limit`, in seconds, the best valid truss
    so far is returned with the status "stopped"; on Ctrl-C it is the `result` of the `Interrupted`
    that is raised. `progress` is called after each iteration.
    """
    ground = ground_of(problem)
    chosen = chosen_model(problem, model)
    monitor = _monitor(time_limit, progress, tolerance)
    if refine:
        require_refinable(ground, chosen)
    with naming_slips(ground):
        outcome = solver.solve(
            ground, chosen, monitor, str(method).strip().lower(), float(tolerance)
        )
    if refine:
        outcome = (
            replace(outcome, status="stopped") if monitor.expired else _refined(outcome, monitor)
        )
    return _delivered(assessed(outcome, ground, monitor), monitor)


def design(
    problem: Problem, *, time_limit: float | None = None, progress: Reporter | None = None
) -> Result:
    """The lightest truss found that meets every rule of the problem, checked apart from the search.

    The same problem always gives the same truss, unless the `time_limit` or Ctrl-C stops the search
    as it would a solve.
    """
    from trusstopo.search.design import designer

    ground = ground_of(problem)
    monitor = _monitor(time_limit, progress)
    with naming_slips(ground):
        outcome = designer.design(ground, monitor)
    return _delivered(assessed(outcome, ground, monitor), monitor)


def refine(
    problem: Problem,
    result: Result,
    *,
    time_limit: float | None = None,
    progress: Reporter | None = None,
) -> Result:
    """A result of this problem, with its joints moved and its bars tidied. It is never worse."""
    ground = ground_of(problem)
    monitor = _monitor(time_limit, progress)
    if result.model not in MODELS:
        raise InputError(
            "a design has its joints moved already; refine the result of a plain solve"
        )
    model = named(result.model)
    require_refinable(ground, model)
    if result.start_objective is not None:
        raise InputError("this result is refined already; refine the result of a plain solve")
    truss = None
    own = solver.posed(ground, model, result.cases)
    count = len(own.cases)
    if result.cases[:count] == own.cases and (ids := candidate_ids(result, own)) is not None:
        moves = None if result.displacements is None else result.displacements[:count]
        truss = Truss(own, ids, result.areas, result.forces.T[:count], moves)
        truss = sizing.elastic(truss) if truss.displacements is None else truss
    if truss is None or check.faults(truss, model):
        raise InputError(
            f"the result '{result.name}' is not a truss of this problem; solve the problem first"
        )
    outcome = _refined(Outcome(truss, model, result.status, result.lower_bound), monitor)
    return _delivered(assessed(outcome, ground, monitor), monitor)


def tradeoff(
    problem: Problem,
    model: str | int | None = None,
    *,
    time_limit: float | None = None,
    progress: Reporter | None = None,
) -> Tradeoff:
    """Refined trusses from the simplest to the lightest; `.plot()` draws volume against bars."""
    from trusstopo.search.refine import simplification
    from trusstopo.search.refine.refinement import Refinement

    ground = ground_of(problem)
    chosen = chosen_model(problem, model)
    monitor = _monitor(time_limit, progress)
    require_refinable(ground, chosen)
    simplification.require_simplifiable(ground)
    with naming_slips(ground):
        start = solver.solve(ground, chosen, monitor)
    with quiet_blas(), np.errstate(all="ignore"):
        outcomes = simplification.tradeoff(Refinement(start, monitor))
    return _delivered(Tradeoff(assessed(outcome, ground, monitor) for outcome in outcomes), monitor)


def simplify(
    problem: Problem,
    extra: float,
    model: str | int | None = None,
    *,
    time_limit: float | None = None,
) -> Result:
    """The truss of fewest bars found whose objective exceeds the optimum on the given nodes by at
    most the share `extra`, such as 0.01."""
    faults = values.Faults("")
    with faults.at("extra"):
        if (extra := values.non_negative(extra)) > 1:
            raise InputError(f"{extra:g} is over 100%; give a share, such as 0.05 for 5%")
    faults.raise_any()
    return tradeoff(problem, model, time_limit=time_limit).within(extra)
