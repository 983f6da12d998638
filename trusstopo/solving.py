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
from trusstopo.models import sizing
from trusstopo.models.assessment import assess
from trusstopo.models.kinds import MODELS, Model, named
from trusstopo.models.monitor import Monitor
from trusstopo.models.outcome import Outcome
from trusstopo.models.support import require_refinable
from trusstopo.problem import Problem, ground_of
from trusstopo.result import Result, Tradeoff
from trusstopo.search import solver
from trusstopo.search.design.settings import Settings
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
def with_safety_warnings(ground: GroundStructure) -> Iterator[None]:
    """An error may come of a mistake in the problem, so add the warnings of those suspected."""
    try:
        yield
    except TrussError as error:
        if not ground.safety_warnings:
            raise
        raise type(error)("\n".join([str(error), *ground.safety_warnings])) from None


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
    """Find the optimal truss among a problem's candidates, and check it apart from the solver.

    Args:
        problem: What `load` or `Problem` gives.
        model: "plastic", "compliance", "stress" or "implicit"; by default the problem's own.
        method: The name of a general method of the engine, in place of the fast path.
        tolerance: The relative gap to prove.
        time_limit: Seconds, after which the best valid truss is returned as "stopped". On Ctrl-C
            that truss is the `result` of the `Interrupted` that is raised.
        refine: Whether to move the joints and tidy the bars afterwards.
        progress: It is called after each iteration.

    Example:
        >>> result = trusstopo.solve(trusstopo.load("cantilever-20x10"), "plastic")
        >>> result.status, result.gap < 1e-8
        ('optimal', True)
    """
    ground = ground_of(problem)
    chosen = chosen_model(problem, model)
    monitor = _monitor(time_limit, progress, tolerance)
    if refine:
        require_refinable(ground, chosen)
    with with_safety_warnings(ground):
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
    """Search for the best truss that meets every rule, and check it apart from the search.

    The best is the cheapest if the problem has prices, and otherwise the lightest.

    Args:
        problem: What `load` or `Problem` gives. The same one always gives the same truss.
        time_limit: Seconds, after which the search stops as a solve does, as it does on Ctrl-C.
        progress: It is called as the search goes on.

    Example:
        >>> result = trusstopo.design(trusstopo.load("10bar-frequency"))
        >>> round(result.mass)
        524
    """
    return design_with(problem, Settings(), time_limit, progress)


def design_with(
    problem: Problem,
    settings: Settings,
    time_limit: float | None = None,
    progress: Reporter | None = None,
) -> Result:
    """Design with other settings of the search, which are no part of the public interface."""
    from trusstopo.search.design import designer

    ground = ground_of(problem)
    monitor = _monitor(time_limit, progress)
    with with_safety_warnings(ground):
        outcome = designer.design(ground, settings, monitor)
    return _delivered(assessed(outcome, ground, monitor), monitor)


def refine(
    problem: Problem,
    result: Result,
    *,
    time_limit: float | None = None,
    progress: Reporter | None = None,
) -> Result:
    """Move the joints of a solve's result and tidy its bars. The truss never gets worse.

    Args:
        problem: The one that was solved.
        result: What `solve` gave, without refinement.
        time_limit: Seconds, as for `solve`.
        progress: It is called after each iteration.

    Example:
        >>> problem = trusstopo.load("cantilever-20x10").replace({"nodes.grid.divisions": [2, 2]})
        >>> result = trusstopo.solve(problem)
        >>> trusstopo.refine(problem, result).volume < result.volume
        True
    """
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
    posed = solver.posed(ground, model, result.cases)
    count = len(posed.cases)
    if result.cases[:count] == posed.cases and (ids := candidate_ids(result, posed)) is not None:
        displacements = None if result.displacements is None else result.displacements[:count]
        truss = Truss.of_candidates(
            posed, ids, result.areas, result.forces.T[:count], displacements
        )
        truss = sizing.elastic(truss) if truss.displacements is None else truss
    if truss is None or model.faults(truss):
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
    """Find refined trusses from the simplest to the lightest; `.plot()` draws volume against bars.

    Args:
        problem: What `load` or `Problem` gives.
        model: As for `solve`.
        time_limit: Seconds. The simplest trusses come first, so it costs only those of many bars.
        progress: It is called after each iteration.

    Example:
        >>> problem = trusstopo.load("cantilever-20x10").replace({"nodes.grid.divisions": [2, 2]})
        >>> curve = trusstopo.tradeoff(problem)
        >>> len(curve[0].bars) < len(curve[-1].bars), curve[0].volume > curve[-1].volume
        (True, True)
    """
    from trusstopo.search.refine import simplification
    from trusstopo.search.refine.refinement import Refinement

    ground = ground_of(problem)
    chosen = chosen_model(problem, model)
    monitor = _monitor(time_limit, progress)
    require_refinable(ground, chosen)
    simplification.require_simplifiable(ground)
    with with_safety_warnings(ground):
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
    """Find the truss of fewest bars whose objective is within a share of the optimum.

    Args:
        problem: What `load` or `Problem` gives.
        extra: The share, such as 0.01, by which it may exceed the optimum on the given nodes.
        model: As for `solve`.
        time_limit: Seconds, as for `tradeoff`.

    Example:
        >>> problem = trusstopo.load("cantilever-20x10").replace({"nodes.grid.divisions": [2, 2]})
        >>> len(trusstopo.simplify(problem, 0.5).bars)
        2
    """
    faults = values.Faults("")
    with faults.at("extra"):
        if (extra := values.non_negative(extra)) > 1:
            raise InputError(f"{extra:g} is over 100%; give a share, such as 0.05 for 5%")
    faults.raise_any()
    return tradeoff(problem, model, time_limit=time_limit).within(extra)
