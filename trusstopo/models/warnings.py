"""What an engineer should know about an optimum before trusting it."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from trusstopo.analysis.modes import buckling_of
from trusstopo.arrays import Array, largest, norms
from trusstopo.models import response
from trusstopo.models.outcome import Outcome
from trusstopo.models.support import left_out
from trusstopo.rules.rule import CHECK_TOLERANCE
from trusstopo.rules.stability import Rigidity
from trusstopo.solution import Solution
from trusstopo.structure.domain import MATCH
from trusstopo.structure.ground import GroundStructure, point_text
from trusstopo.structure.overlap import stacks
from trusstopo.structure.truss import Truss

OVER = 1 + 1e-6
YIELDING = 1.001
LARGE_STRAIN = 0.1  # beyond any structural material, plastics included
LESS_STABLE = 0.9
AMPLE_FACTOR = 10.0  # against buckling as a whole
LARGE_MOVE = 0.1  # of the model's size
MOST_FEET = 6  # that a warning names
HAIR = 1e-4  # of the largest force in a case


def _is_real(ground: GroundStructure) -> bool:
    """A modulus of 1 is a placeholder, with which nothing can be said of real bars."""
    return ground.material.modulus != 1


def _of_stability(solution: Solution, ground: GroundStructure) -> Iterator[str]:
    factors = np.full(1, np.inf) if solution.stability is None else solution.stability
    case = solution.cases[int(factors.argmin())]
    count = solution.mechanisms or 0
    ways = f"The truss is a mechanism, free to move in {count:,} {'ways' if count > 1 else 'way'}"
    if count and factors.min() == 0:
        yield f"{ways}, and the loads of '{case}' push it over. It needs bracing."
    elif count:
        yield f"{ways}. It cannot carry loads other than those that it was made for."
    if 0 < factors.min() < 1 and _is_real(ground):
        yield (
            f"The truss is unstable: it buckles as a whole at {factors.min():.2g} times "
            f"the loads of '{case}'."
        )


def _of_start(outcome: Outcome, solution: Solution) -> Iterator[str]:
    """Tell what refinement has cost in stability."""
    if outcome.start is None or solution.stability is None:
        return
    start = response.elastic(outcome.start)
    before = min(mode.value for mode in buckling_of(start))
    now = solution.stability.min()
    if _is_real(start.ground) and now < min(LESS_STABLE * before, AMPLE_FACTOR):
        was = f"{before:.3g}" if before < np.inf else "no limit"
        yield f"Refinement lowered the buckling factor of the whole truss from {was} to {now:.3g}."


def _of_stacks(truss: Truss) -> Iterator[str]:
    ground = truss.ground
    stacked, passing = stacks(ground.nodes, truss.bars, MATCH * ground.size)
    if stacked.any():
        yield (
            f"{stacked.sum():,} bars overlap, lying on top of each other, and are drawn as one. "
            "Add up their areas and forces where they do, or use --refine, which merges them."
        )
    if count := (passing & ~stacked).sum():
        bars = "bars pass" if count > 1 else "bar passes"
        yield f"{count:,} {bars} through a joint without being joined there."


def _over(shares: Array | None) -> int:
    """Count the bars that are over their limit."""
    return 0 if shares is None else int((shares.max(axis=1) > OVER).sum())


def _of_rules(outcome: Outcome, ground: GroundStructure, solution: Solution) -> Iterator[str]:
    yield from (f"It fails: {fault}." for fault in outcome.faults)
    yield from outcome.warnings
    if outcome.status == "stopped" and outcome.model.honours(Rigidity):
        better = "lighter" if solution.cost is None else "cheaper"
        yield f"The search stopped early: the truss meets every rule, but a {better} one is likely."
    elif outcome.status == "stopped" and outcome.start_objective is not None:
        yield (
            "The refinement is unfinished: the truss is valid, but there may be a lighter or a "
            "simpler one."
        )
    elif outcome.status == "stopped":
        yield "The solve stopped before it converged: the truss is valid, but not proven optimal."
    if keys := left_out(ground, outcome.model):
        yield (
            f"The {outcome.model.name} model leaves out {', '.join(keys)}. "
            "`trusstopo design` honours every rule."
        )
    for case in ground.cases[ground.loading.strength :]:
        if case not in solution.cases:
            yield (
                f"The truss is a mechanism under the service combination '{case}', which is "
                "therefore not in the result. Add it to [combinations] too."
            )


def _overload(elastic: Truss) -> float:
    """Return the largest utilisation among the bars whose excess is more than the check allows."""
    needed = elastic.needed_areas
    is_clear = needed - elastic.areas > CHECK_TOLERANCE * needed.max(axis=1, keepdims=True)
    return largest(is_clear * needed / elastic.areas)


def _of_bars(outcome: Outcome, solution: Solution, elastic: Truss) -> Iterator[str]:
    ground = elastic.ground
    is_real = _is_real(ground)
    if is_real and solution.buckling is not None and (count := _over(solution.buckling)):
        share = solution.volumes[solution.buckling.max(axis=1) > OVER].sum() / solution.volume
        yield (
            f"{count:,} of {len(solution.bars):,} bars, with {share:.0%} of the volume, would "
            f"buckle as {ground.sections.words}. The optimum does not constrain buckling; "
            "`trusstopo design` does."
        )
    if solution.utilisation is not None and (count := _over(solution.utilisation)):
        yield (
            f"{count:,} bars exceed the material's limits, by up to "
            f"{solution.utilisation.max():.3g} times. "
            "A compliance design does not constrain stress."
        )
    if not outcome.model.elastic and (overload := _overload(elastic)) > YIELDING:
        mend = (
            ""
            if ground.properties.are_like_cables
            else " The stress model gives a truss that stays elastic."
        )
        yield (
            "The design relies on yielding to share out its forces: elastic stresses reach "
            f"{overload:.3g} times the limit.{mend}"
        )


def _working_joints(truss: Truss) -> Array:
    """An unloaded joint on a nearly straight chain of hair-thin bars may move far, to no effect."""
    forces = np.abs(truss.forces)
    works = (forces > HAIR * forces.max(axis=1, keepdims=True)).any(axis=0)
    return np.union1d(truss.bars[works], np.flatnonzero(truss.ground.loads.any(axis=(0, 2))))


def _of_displacements(elastic: Truss) -> Iterator[str]:
    ground = elastic.ground
    assert elastic.displacements is not None
    if (
        ground.displacement_limits is not None
        and not np.isfinite(ground.displacement_limits[:, np.unique(elastic.bars)]).any()
    ):
        yield "The truss has no joint where the displacement limits apply, so they limit nothing."
    moved = largest(norms(elastic.displacements[:, _working_joints(elastic)])) / ground.size
    strain = largest(elastic.forces / elastic.areas) / ground.material.modulus
    if _is_real(ground) and moved > LARGE_MOVE:
        mend = (
            "Check the units of material.young, and of the loads."
            if strain > LARGE_STRAIN
            else "Limit them, or deepen the truss."
        )
        yield (
            f"A joint moves {moved:.3g} times the model's size, but the analysis assumes small "
            f"displacements. {mend}"
        )


def _of_feet(truss: Truss, stated: GroundStructure) -> Iterator[str]:
    """A support on a range holds all along it, though its nodes may be piers with air between."""
    ground = truss.ground
    if stated.fills_space:
        return
    feet = np.intersect1d(np.flatnonzero(ground.restraints.supported), truss.bars)
    gaps = KDTree(stated.nodes).query(ground.nodes[feet], p=np.inf)[0]
    if len(away := feet[gaps > 2 * stated.domain.margin]):
        points = ", ".join(point_text(point, 4) for point in ground.nodes[away[:MOST_FEET]])
        yield (
            f"The truss stands at {points}, on no supported node: a support given by `where` "
            "holds anywhere in its range. If there is nothing to stand on there, give the supports "
            "by `at`."
        )


def warnings(
    outcome: Outcome, ground: GroundStructure, solution: Solution, elastic: Truss
) -> tuple[str, ...]:
    """`ground` is the problem as it was stated."""
    found = [*ground.notes, *_of_rules(outcome, ground, solution)]
    if not outcome.model.honours(Rigidity):
        found += [*_of_stability(solution, ground), *_of_start(outcome, solution)]
        found += [*_of_stacks(elastic), *_of_bars(outcome, solution, elastic)]
    return (*found, *_of_feet(outcome.truss, ground), *_of_displacements(elastic))
