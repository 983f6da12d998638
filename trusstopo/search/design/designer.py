"""Design a truss, or check one that is given, and stand behind the answer."""

from functools import partial

import numpy as np

from trusstopo import limits
from trusstopo.arrays import Array
from trusstopo.defaults import TOLERANCE
from trusstopo.errors import InfeasibleError, InputError, SolveError
from trusstopo.linalg.threads import quiet_blas
from trusstopo.models import kinds, response
from trusstopo.models.convex.feasibility import rigid_motion
from trusstopo.models.monitor import STOPS, Monitor
from trusstopo.models.outcome import Outcome
from trusstopo.models.support import require_attached, require_support
from trusstopo.rules.rule import breach_text
from trusstopo.search.design import ideal, placement, starts
from trusstopo.search.design.approximation import ApproximateSizing
from trusstopo.search.design.edits import is_clear
from trusstopo.search.design.halving import Halving
from trusstopo.search.design.polishing import delivered
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.design.record import Search
from trusstopo.search.design.settings import Settings
from trusstopo.search.design.verification import verified
from trusstopo.search.design.workers import workers
from trusstopo.search.members.rounds import MemberSearch
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss

AS_WRITTEN = 1e-6  # by which a given truss may exceed a limit, since its numbers were written out
MOST_NAMED = 3  # rules that a failure names


def _problem(ground: GroundStructure, settings: Settings) -> DesignProblem:
    model = kinds.design_model(ground)
    require_support(ground, model)
    model.objective.require(ground)
    for rule in model.stated(ground):
        rule.require(ground)
    return DesignProblem(ground, model, settings)


def _require_sections(problem: DesignProblem) -> None:
    properties = problem.ground.properties
    lows, highs = properties.bounds(properties.sample_ids)
    choices = properties.choices_of(properties.sample_ids)
    for k in np.unique(choices):
        new = (lows < highs) & (choices == k)
        least = lows[new].max(initial=problem.area_ranges[k, 0])
        most = highs[new].min(initial=np.inf)
        catalogue = problem.ground.sections.choices[k].usable
        areas = np.array([least]) if catalogue is None else catalogue.areas
        if not ((least <= areas) & (areas <= most)).any():
            key = "groups.catalogue" if k else "section"
            raise InputError(f"{key}: none lies between the least and the largest area; widen them")


def _require_possible(problem: DesignProblem) -> None:
    """Raise what can be told without a search."""
    ground = problem.ground
    if problem.keeps_bars and not problem.is_listed:
        raise InputError(
            'design.keep: "bars" keeps the listed bars, and there are none; add bars.pairs'
        )
    require_attached(ground)
    _require_sections(problem)
    freedoms = int((~ground.restraints.held[problem.needed]).sum())
    if problem.keeps_bars and not freedoms:
        raise InputError("supports: they hold every joint fully, so there is nothing to design")
    unheld = int((~ground.restraints.rigid.held[problem.needed]).sum())
    fewest = max(unheld, len(problem.given_bars))
    limits.at_most(fewest, limits.DESIGN_BARS, "bars", "load fewer nodes, or use solve")
    if fewest > problem.form.most_bars:
        raise InfeasibleError(
            f"design.most_bars cannot be met: no truss with the joints and bars that the problem "
            f"calls for has fewer than {fewest} bars, and the limit is {problem.form.most_bars}"
        )
    if motion := rigid_motion(ground.idealised):
        raise InfeasibleError(f"every truss would be a mechanism: {motion}")
    given = starts.given(problem, problem.planes)
    if problem.keeps_bars and (
        len(ApproximateSizing(problem, given).mechanisms()) or not is_clear(problem, given)
    ):
        checks = problem.model.checks(delivered(problem, given).truss)
        faults = [
            breach_text(c, ground.units) for c in checks if c.demand and not (c.capacity or c.case)
        ]
        if faults:
            raise InfeasibleError(
                f"design.keep: the listed bars make no design: {'; '.join(faults)}"
            )


def _failure(search: Search) -> SolveError:
    is_cut_short = search.monitor.expired or not search.finished
    ended = "no truss was found within the time limit" if is_cut_short else "no truss was found"
    doubt = "; allow more time" if is_cut_short else ", and there may be none"
    if search.nearest is None and is_cut_short:
        return SolveError(f"{ended}{doubt}")
    if search.nearest is None:
        return SolveError(
            f"{ended} that is rigid and keeps to the domain; see that bars can reach every load "
            "from the supports, and that the limits on their lengths and angles leave room"
        )
    units = search.problem.ground.units
    checks = search.problem.model.checks(search.nearest.truss)
    broken = [check for check in checks if check.utilisation > 1]
    broken.sort(key=lambda check: -check.utilisation)
    measured = {breach_text(check, units): check.utilisation for check in broken}
    worst = [text for text, share in measured.items() if share > 1 + 1e-4]
    # A rule that words its own faults names their causes.
    worded = [fault for fault in search.nearest.faults if fault not in measured]
    worst = [text for text in worst if text in search.nearest.faults]
    faults = ([*worded[:1], *worst, *worded[1:]] or search.nearest.faults)[:MOST_NAMED]
    return SolveError(
        f"{ended} that meets every rule{doubt}. In the nearest, of "
        f"{len(search.nearest.truss.ids)} bars, {'; '.join(faults)}"
    )


def _is_bound(problem: DesignProblem) -> bool:
    """Tell whether the ideal truss on the given nodes is no heavier than any design could be.
    Self-weight can make a bar that passes over a node lighter than a chain."""
    return problem.keeps_joints and (problem.is_listed or problem.ground.loading.weights is None)


def _searches(problem: DesignProblem, monitor: Monitor) -> list[Search]:
    """Return the search to run, and any that it may give way to. In space, only the search over
    members has starts with the many bars that it takes to frame a keep-out."""
    over_members = partial(MemberSearch, problem, monitor)
    if problem.model.objective.needs_members or any(rule.needs_members for rule in problem.rules):
        return [over_members()]
    ground = problem.ground
    if ground.axes == 2 or problem.on_nodes or ground.domain.is_free:
        return [Halving(problem, monitor)]
    other = over_members()
    return [Halving(problem, monitor, other), other]


def design(ground: GroundStructure, settings: Settings, monitor: Monitor) -> Outcome:
    with quiet_blas(), np.errstate(all="ignore"):
        problem = _problem(ground, settings)
        _require_possible(problem)
        searches = _searches(problem, monitor)
        try:
            with workers(monitor) as submit:
                searches[0].run(submit)
        except STOPS as cause:
            monitor.stopped_by(cause)
        except MemoryError:
            if not any(search.best for search in searches):
                raise SolveError(
                    "the search ran out of memory, or a worker was killed, before any truss was "
                    "found; load fewer nodes, or use solve"
                ) from None
        search = next((each for each in searches if each.best), searches[0])
        truss = search.best
        if truss is None:
            raise KeyboardInterrupt if monitor.interrupted else _failure(search)
        status = "locally_optimal" if search.finished else "stopped"
        # The ideal truss says nothing of another objective than its own.
        is_comparable = type(problem.model.objective) is type(kinds.PLASTIC.objective)
        is_comparable &= not ground.properties.differ_in_density
        bound = search.ideal.bound if search.ideal and is_comparable else None
        compared = (bound, "given") if bound else None
        if is_comparable and not (compared or monitor.expired):
            volume = ideal.on_joints(truss, settings, monitor.seconds_left)
            compared = (volume, "own") if volume else None
    bound = bound if _is_bound(problem) else None
    if bound and 1 - bound / problem.model.objective(truss) <= TOLERANCE:
        status = "optimal"
    return Outcome(truss, problem.model, status, bound, ideal=compared)


def verify(given: Truss, held: Array | None) -> Outcome:
    """Find all that is wrong with a given truss, whose file has the `held` joints supported."""
    ground = given.ground
    limits.at_most(len(given.bars), limits.CHECKED_BARS, "bars", "check a simpler truss")
    with quiet_blas(), np.errstate(all="ignore"):
        problem = _problem(ground, Settings())
        truss, faults = verified(problem, given, held)
        near = [
            check for check in problem.model.checks(truss) if check.utilisation <= 1 + AS_WRITTEN
        ]
    forgiven = {breach_text(check, ground.units) for check in near if check.utilisation > 1}
    faults = [fault for fault in faults if fault not in forgiven]
    response.require_carried(truss, [fault for fault in faults if fault.startswith("supports")])
    status = "fails" if faults else "passes"
    warnings = tuple(placement.unheld(truss, held))
    return Outcome(truss, problem.model, status, None, faults=tuple(faults), warnings=warnings)
