"""The patterns of loads that govern a design, so that checking it in those checks it in all.

A linear response has one worst pattern for each bar and joint, and the least stable pattern is
found by branch and bound. The response of the deformed truss is not linear: its patterns are all
analysed if they are few, and otherwise those that its response to each load points to.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trusstopo import limits
from trusstopo.arrays import Array
from trusstopo.models import sizing
from trusstopo.models.patterns import SwitchedCase, every_pattern, extreme_patterns, switched_cases
from trusstopo.rules import second_order
from trusstopo.rules.stability import Stability, modes_of
from trusstopo.rules.struts import strut_resistances
from trusstopo.structure.loading import LoadPattern, pattern_name
from trusstopo.structure.truss import Truss

LEAST_LISTED = 40  # patterns, however many cases the problem has already
ALL_ANALYSED = 64  # patterns of one case, up to which each is analysed on the deformed truss
PREDICTED = 12  # otherwise so many are, beside those that differ from the least stable in one load
LESS_STABLE = 0.999  # of the least buckling factor so far: what a pattern must reach to count


class Extreme(NamedTuple):
    """The least and the greatest of some responses over all cases, with their patterns."""

    values: Array  # (2, responses)
    cases: Array  # likewise: the place among the switched cases, or -1 for a listed case
    patterns: list[Array]  # for each switched case, as (2, responses, switches)


def _extreme(listed: Array, cases: list[SwitchedCase], effects: list[Array]) -> Extreme:
    """`listed` has the responses in each case, and `effects` those to each load of each case."""
    values = np.array([listed.min(axis=0), listed.max(axis=0)])
    owners = np.full(values.shape, -1)
    patterns = []
    for k, (case, own) in enumerate(zip(cases, effects)):
        highest, lowest = np.split(extreme_patterns(own), 2)
        patterns.append(np.array([lowest, highest]))
        found = listed[case.index] - (~patterns[-1] * own.T).sum(axis=2)
        is_beyond = np.array([found[0] < values[0], found[1] > values[1]])
        values[is_beyond] = found[is_beyond]
        owners[is_beyond] = k
    return Extreme(values, owners, patterns)


def _for_strength(truss: Truss, cases: list[SwitchedCase]) -> list[SwitchedCase]:
    return [case for case in cases if case.index < truss.ground.loading.strength]


def _extreme_forces(truss: Truss, cases: list[SwitchedCase]) -> Extreme:
    forces = truss.forces[: truss.ground.loading.strength]
    return _extreme(forces, cases, [case.alone.forces for case in cases])


def envelope(truss: Truss) -> Array:
    """An elastic truss's least and greatest forces in two rows, over every pattern for strength."""
    return _extreme_forces(truss, _for_strength(truss, switched_cases(truss))).values


def _ranked(extreme: Extreme, cases: list[SwitchedCase], scores: Array) -> list[LoadPattern]:
    """The patterns of the responses that have a positive score, the highest first."""
    order = np.argsort(-scores, axis=None)[: (scores > 0).sum()]
    places = zip(*np.unravel_index(order, scores.shape))
    owners = ((extreme.cases[place], place) for place in places)
    return [(cases[k].name, extreme.patterns[k][place]) for k, place in owners if k >= 0]


def _of_bars(truss: Truss, cases: list[SwitchedCase]) -> list[list[LoadPattern]]:
    """For the stresses, for the struts, for the bars that reverse, and for the rest."""
    extreme = _extreme_forces(truss, cases)
    signed = extreme.values * [[-1], [1]]
    stresses = signed / (truss.materials.limits[::-1] * truss.areas)
    struts = np.nan_to_num(signed / strut_resistances(truss)) * [[1], [0]]
    reversals = stresses * (signed > 0).all(axis=0)
    rest = 2 + np.tanh(stresses)
    return [_ranked(extreme, cases, scores) for scores in (stresses, struts, reversals, rest)]


def _of_joints(truss: Truss, cases: list[SwitchedCase]) -> list[LoadPattern]:
    reach = truss.ground.displacement_limits
    if reach is None or truss.displacements is None:
        return []
    listed = (truss.displacements / reach).reshape(len(reach), -1)
    effects = [
        (case.alone.displacements / reach[case.index]).reshape(-1, listed.shape[1])
        for case in cases
    ]
    extreme = _extreme(listed, cases, effects)
    sizes = np.abs(extreme.values)
    return _ranked(extreme, cases, sizes * (sizes == sizes.max(axis=0)))


def _less_stable(
    case: SwitchedCase, analysis: second_order.Analysis, factor: float
) -> Array | None:
    """A pattern that buckles the truss below this factor, if there is one. No pattern is less
    stable than every bar at its own least force, which bounds all that share some switches."""
    effects = case.alone.forces
    order = np.argsort(-np.abs(effects).sum(axis=1))
    reliefs = effects[order].clip(min=0)
    undecided = np.r_[np.cumsum(reliefs[::-1], axis=0)[::-1], 0 * reliefs[:1]]
    waiting = [(0, case.truss.forces[case.index], np.ones(len(order), bool))]
    while waiting:
        depth, forces, pattern = waiting.pop()
        if analysis.deformed.is_stable(factor * (forces - undecided[depth])):
            continue
        if depth == len(order):
            return pattern
        without = pattern & (np.arange(len(order)) != order[depth])
        waiting += [
            (depth + 1, forces - effects[order[depth]], without),
            (depth + 1, forces, pattern),
        ]
    return None


def _least_stable(case: SwitchedCase, analysis: second_order.Analysis) -> tuple[float, Array]:
    """A pattern and its buckling factor. If any pattern's is below the least that is allowed, or
    below that of a first-order analysis, so is this one's; no small change makes it worse."""
    modes = modes_of(case.truss)

    def descend(pattern: Array) -> tuple[float, Array]:
        mode = modes.buckling(case.forces(pattern))
        following = case.alone.forces @ modes.sways(mode.shape) <= 0
        is_worse = modes.buckling(case.forces(following)).value < LESS_STABLE * mode.value
        return descend(following) if is_worse else (mode.value, pattern)

    factor, pattern = descend(np.ones(len(case.fields), bool))
    least = Stability().least_factor(case.truss.ground)
    for bound in sorted({analysis.threshold, analysis.level, least}, reverse=True):
        if factor >= bound > 0 and (worse := _less_stable(case, analysis, bound)) is not None:
            factor, pattern = descend(worse)
    return factor, pattern


class _Deformed:
    """The patterns of one case, on the deformed truss."""

    def __init__(self, case: SwitchedCase, analysis: second_order.Analysis) -> None:
        self.case = case
        self.analysis = analysis
        tension, compression = analysis.capacities
        self.capacities = np.r_[-compression, tension]

    def shares(self, pattern: Array) -> Array:
        """Of its capacity, for each bar pushed and pulled and for each limited displacement."""
        case = self.case
        truss = case.truss
        loads = truss.loads[case.index] - np.tensordot(~pattern, case.fields, 1)
        forces = case.forces(pattern)
        effects = self.analysis.effects(case.index, loads, forces)
        found = (
            np.r_[effects.least, effects.greatest] if effects.least.any() else np.tile(forces, 2)
        )
        shares = np.nan_to_num(found / self.capacities) * (
            case.index < truss.ground.loading.strength
        )
        if truss.ground.displacement_limits is not None:
            shares = np.r_[
                shares, np.abs(effects.moves / truss.ground.displacement_limits[case.index]).ravel()
            ]
        return shares if effects.reached == 1 else np.full(len(shares), 1e9 / (effects.reached + 1))

    def worst(self, start: Array) -> tuple[float, Array]:
        count = len(start)
        if 2**count <= ALL_ANALYSED:
            patterns = every_pattern(count)
            shares = np.array(list(map(self.shares, patterns)))
        else:
            patterns = np.r_[[start], start ^ np.eye(count, dtype=bool)]
            shares = np.array(list(map(self.shares, patterns)))
            gains = shares[1:] - shares[0]
            likely = np.argsort(-(shares[0] + gains.clip(min=0).sum(axis=0)))[:PREDICTED]
            predicted = np.unique(start ^ (gains[:, likely].T > 0), axis=0)
            patterns = np.r_[patterns, predicted]
            shares = np.r_[shares, list(map(self.shares, predicted))]
        return float(shares.max()), patterns[shares.max(axis=1).argmax()]


def _of_whole(truss: Truss, cases: list[SwitchedCase]) -> Iterator[list[LoadPattern]]:
    """For the buckling factor, and for the checks of the deformed truss."""
    ground = truss.ground
    if modes_of(truss).mechanisms or not modes_of(truss).count:
        return
    analysis = second_order.Analysis(truss)
    found = [(*_least_stable(case, analysis), case) for case in cases]
    found.sort(key=lambda each: each[0])
    for_strength = [each for each in found if each[2].index < ground.loading.strength]
    yield [(case.name, pattern) for _, pattern, case in for_strength]
    least = Stability().least_factor(ground)
    if least and all(factor >= least for factor, _, _ in for_strength):
        worst = [
            (*_Deformed(case, analysis).worst(pattern), case)
            for factor, pattern, case in found
            if factor < max(analysis.threshold, second_order.SNAPPING * analysis.level)
        ]
        worst.sort(key=lambda each: -each[0])
        yield [(case.name, pattern) for _, pattern, case in worst]


def governing(truss: Truss) -> list[LoadPattern]:
    """The worst for each rule first, and then those of single bars and joints."""
    cases = switched_cases(truss)
    kinds = [*_of_whole(truss, cases), _of_joints(truss, cases)]
    stresses, struts, reversals, rest = _of_bars(truss, _for_strength(truss, cases))
    firsts = [own[0] for own in (*kinds, stresses, struts) if own]
    ordered = [*firsts, *reversals, *struts, *stresses, *(p for own in kinds for p in own), *rest]
    named = {pattern_name(*own): own for own in ordered if not own[1].all()}
    return [own for name, own in named.items() if name not in truss.ground.cases]


def with_governing_patterns(truss: Truss) -> Truss:
    """An elastic truss, analysed in those too, as far as the limit on cases allows."""
    ground = truss.ground
    if not ground.loading.switches:
        return truss
    patterns = governing(truss)[: max(limits.CASES - len(ground.cases), LEAST_LISTED)]
    ground = replace(ground, loading=ground.loading.with_patterns(patterns))
    return sizing.elastic(replace(truss, ground=ground, displacements=None))
