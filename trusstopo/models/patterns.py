"""Whether a truss carries every pattern of the loads that may be on or off.

For an elastic truss, each rule knows its own worst patterns. A plastic
truss may share out its forces anew for each pattern, so each has its own small linear program: the
least overload over the truss's states of self-stress.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy.linalg import null_space

from trusstopo.analysis.patterns import (
    SwitchedCase,
    WorstPattern,
    every_pattern,
    extreme_patterns,
    switched_cases,
    worst_first,
)
from trusstopo.analysis.statics import Stiffness, imbalance
from trusstopo.arrays import Array
from trusstopo.engine.conic.minimax import minimax
from trusstopo.models.kinds import Model
from trusstopo.rules.rule import CHECK_TOLERANCE
from trusstopo.structure.loading import pattern_name
from trusstopo.structure.truss import Truss

BATCH = 1 << 22  # numbers in the matrices of the programs that are solved at once
RANK = 1e-11  # a state of self-stress leaves a smaller share of its forces unbalanced


Found = Iterator[tuple[float, Array]]  # utilisations, each with its pattern


def _loose(case: SwitchedCase) -> Found:
    """With all loads on the truss is in balance, but it may be a mechanism for some of them."""
    left = case.alone.residuals
    errors = np.array(list(map(imbalance, left, case.fields)))
    if errors.max() > CHECK_TOLERANCE:
        motion = left[errors.argmax()]
        yield np.inf, (left * motion).sum(axis=(1, 2)) <= CHECK_TOLERANCE * (motion**2).sum()


def _elastic(model: Model, case: SwitchedCase) -> Found:
    for rule in model.with_worst_patterns(case.truss.ground):
        yield from ((share, on) for share, _, on in rule.worst_patterns(case.truss, [case]))


def _compliance(objective: float, case: SwitchedCase) -> Found:
    patterns = every_pattern(len(case.fields))
    roots = np.r_[[case.truss.forces[case.index]], -case.alone.forces] / np.sqrt(case.truss.springs)
    shares = np.c_[np.ones(len(patterns)), ~patterns]
    ratios = ((shares @ (roots @ roots.T)) * shares).sum(axis=1) / objective
    yield ratios.max(), patterns[ratios.argmax()]


def _plastic(self_stresses: Array, is_thorough: bool, case: SwitchedCase) -> Found:
    """Yield the worst pattern for each bar that gives way: of all patterns if the search
    `is_thorough`, and otherwise of those that give an extreme elastic force."""
    truss = case.truss
    if is_thorough:
        patterns = every_pattern(len(case.fields))
    else:
        patterns = np.unique(extreme_patterns(case.alone.forces), axis=0)
    is_fresh = [pattern_name(case.name, on) not in truss.ground.cases for on in patterns]
    patterns = patterns[np.array(is_fresh) & ~patterns.all(axis=1)]
    tension, compression = truss.materials.limits * truss.areas
    capacity = np.r_[tension, compression]
    scale = np.where(capacity > 0, capacity, np.tile(tension, 2))  # a cable has none one way
    a = np.r_[self_stresses, -self_stresses] / scale[:, None]
    size = max(1, BATCH // (len(a) * (a.shape[1] + 1)))
    worst: dict[int, tuple[float, Array]] = {}
    for batch in np.split(patterns, range(size, len(patterns), size)):
        forces = case.forces(batch)
        b = (np.c_[forces, -forces] - capacity) / scale
        s, weakest = minimax(a, b, CHECK_TOLERANCE)
        excess = np.nan_to_num((s @ a.T + b).max(axis=1), nan=np.inf)
        for k in np.flatnonzero(excess > CHECK_TOLERANCE):
            if excess[k] > worst.get(weakest[k], (0.0,))[0]:
                worst[weakest[k]] = excess[k], batch[k]
    yield from ((1 + excess, on) for excess, on in worst.values())


def _self_stresses(truss: Truss, stiffness: Stiffness) -> Array:
    """Return the states of self-stress in columns, whose stresses are orthonormal."""
    matrix = stiffness.equilibrium.toarray() * truss.areas
    heaviest = np.abs(matrix).max(axis=1, keepdims=True)
    rows = matrix[heaviest[:, 0] > 0] / heaviest[heaviest[:, 0] > 0]
    return truss.areas[:, None] * null_space(rows, RANK)


def breaches(truss: Truss, model: Model) -> list[WorstPattern]:
    """Return the patterns that the truss does not carry, the worst first. None proves that it
    carries all. The truss must have passed the check on its listed cases."""
    cases = switched_cases(truss)

    def failing(test: Callable[[SwitchedCase], Found]) -> list[WorstPattern]:
        found = {
            pattern_name(case.name, on): WorstPattern(float(utilisation), case.name, on)
            for case in cases
            for utilisation, on in sorted(test(case), key=lambda each: each[0])
            if utilisation > 1 + CHECK_TOLERANCE and not on.all()
        }
        return worst_first(
            [worst for name, worst in found.items() if name not in truss.ground.cases]
        )

    if loose := failing(_loose):
        return loose
    if model.stiffest:
        return failing(partial(_compliance, model.objective(truss)))
    if model.elastic:
        return failing(partial(_elastic, model))
    states = _self_stresses(truss, cases[0].stiffness)
    return failing(partial(_plastic, states, False)) or failing(partial(_plastic, states, True))
