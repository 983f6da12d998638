"""Polishing: from a promising layout to a truss that has passed the check on every rule."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array, locate
from trusstopo.rules.terms import Allowance
from trusstopo.search.design import topology
from trusstopo.search.design.effort import Effort
from trusstopo.search.design.evaluator import Evaluator
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.design.verification import Verified, verified
from trusstopo.structure.loading import LoadPattern
from trusstopo.structure.truss import Truss

ON_BOUND = 1e-9  # an area this near the least is made exactly that


def _order(problem: DesignProblem, layout: Truss) -> tuple[Array, Array, Array]:
    """Return the joints in the problem's own order as far as it has one, the bars between them in
    their new numbers, and the order of those bars."""
    source = layout.source
    coordinates = (layout.nodes / problem.ground.size).round(6).T[::-1]
    order = np.lexsort([*coordinates, source if problem.on_nodes else 0 * source])
    number = np.argsort(order)
    bars = np.sort(number[layout.bars])
    if problem.is_listed:
        bars = number[locate(problem.ground.candidates.ends(layout.ids), source)]
    return order, bars, np.lexsort([*bars.T[::-1], layout.ids])


def _delivered(problem: DesignProblem, layout: Truss, margin: float = 0.0) -> Verified:
    """Number the layout as a result is numbered, add the margin to its areas, and verify it."""
    group = problem.groups(layout)
    least, most = problem.bounds(layout, group)[:, group]
    areas = np.where(layout.areas < (1 + ON_BOUND) * least, least, layout.areas)
    areas = np.minimum(areas * (1 + margin), most)
    areas = np.where(layout.has_catalogue, layout.areas, areas)
    order, bars, rank = _order(problem, layout)
    truss = topology.new_layout(
        problem.original, layout.nodes[order], layout.source[order], bars[rank], areas[rank], ()
    )
    if problem.catalogue and layout.picks is not None:
        truss = replace(truss, picks=layout.picks[rank])
    if layout.bought is not None:
        truss = replace(truss, bought=layout.bought[order])
    return verified(problem, truss, held=np.zeros(len(order), bool))


def delivered(problem: DesignProblem, layout: Truss) -> Verified:
    """Verify the layout, with its areas a little larger if rounding leaves a rule just broken."""
    first = _delivered(problem, layout)
    if not first.faults or not problem.has_family:
        return first
    excess = max(check.utilisation for check in problem.model.checks(first.truss)) - 1
    for margin in problem.settings.area_margins:
        if excess < 3 * margin and not (thicker := _delivered(problem, layout, margin)).faults:
            return thicker
    return first


def _new_patterns(problem: DesignProblem, truss: Truss) -> list[LoadPattern]:
    """Return the patterns near a limit that the search does not know yet, the worst first."""
    loading = truss.ground.loading
    fresh = [k for k, case in enumerate(loading.cases) if case not in problem.ground.cases]
    if not fresh:
        return []
    rules = problem.model.with_worst_patterns(truss.ground)
    shares = np.max([rule.case_utilisations(truss) for rule in rules], axis=0)[fresh]
    count = min(problem.settings.most_added, (shares > problem.settings.near_limit).sum())
    return loading.patterns_in([loading.cases[fresh[k]] for k in np.argsort(-shares)[:count]])


def _tightened(problem: DesignProblem, layout: Truss, truss: Truss) -> Allowance | None:
    """Return the allowance that the rules ask for, or None if none of them asks for more."""
    rank = _order(problem, layout)[2]
    allowance = before = problem.allowance.in_order(rank)
    for rule in problem.rules:
        allowance = rule.tightened(truss, allowance) or allowance
    return None if allowance is before else allowance.in_order(np.argsort(rank))


def asking_more(
    problem: DesignProblem, layout: Truss, truss: Truss, patterns: list[LoadPattern]
) -> DesignProblem | None:
    """Return the problem with the patterns and allowances that the failed `truss` shows its layout
    to need, if any. Those patterns are added to the list."""
    more = _new_patterns(problem, truss)
    allowance = _tightened(problem, layout, truss)
    if not (more or allowance):
        return None
    patterns += more
    return problem.with_patterns(more).with_allowance(allowance or problem.allowance)


class Polished(NamedTuple):
    verified: Verified
    patterns: list[LoadPattern]  # that had to be added
    linear_cost: float  # before any allowance was raised


def polish(problem: DesignProblem, layout: Truss, effort: Effort) -> Polished:
    """Solve the layout exactly and verify it. While it fails, add the patterns of loads that it
    fails in and the allowances that the rules ask for, and solve it again."""
    patterns: list[LoadPattern] = []
    first_allowance = problem.allowance
    for _ in range(problem.settings.polishing_rounds):
        evaluator = Evaluator(problem, effort, np.random.default_rng(0), relaxed=False)
        exact = evaluator.settled(layout, problem.settings.exact)
        layout = exact.layout if exact else layout
        truss, faults = found = delivered(problem, layout)
        effort.verify(truss)
        if problem.allowance is first_allowance:
            linear_cost = problem.model.objective(truss)
        if not faults or effort.is_late:
            break
        stricter = asking_more(problem, layout, truss, patterns)
        if stricter is None:
            break
        problem = stricter
        again = Evaluator(problem, effort, np.random.default_rng(0), relaxed=False).mended(layout)
        if again is None:
            break
        layout = again.layout
    return Polished(found, patterns, linear_cost)
