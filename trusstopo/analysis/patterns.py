"""The elastic response of a truss to loads that may each be on or off.

The response is linear in the loads, so each bar and joint has one pattern that raises it most, and
one that lowers it most.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trusstopo.analysis.statics import Stiffness
from trusstopo.arrays import Array
from trusstopo.structure.truss import Truss

NIL = 1e-10  # of the largest effect on a response: a load with less stays on
BATCH = 1 << 21  # numbers in the loads and forces of the patterns that are checked at once


class WorstPattern(NamedTuple):
    utilisation: float  # infinite if the pattern moves a mechanism
    case: str
    on: Array  # whether each of the case's switches is


def worst_first(patterns: list[WorstPattern]) -> list[WorstPattern]:
    return sorted(patterns, key=lambda pattern: -pattern.utilisation)


def every_pattern(count: int) -> Array:
    return (np.arange(2**count)[:, None] >> np.arange(count) & 1) == 1


def extreme_patterns(effects: Array) -> Array:
    """Return for each column of the loads' effects the pattern that raises it most, and then for
    each the pattern that lowers it most."""
    nil = NIL * np.abs(effects).max(axis=0)
    return np.r_[(effects >= -nil).T, (effects <= nil).T]


class SwitchedCase:
    """One case with switches, of a truss on its problem's nodes. `fields` holds each of its loads,
    and `alone` the response to each."""

    def __init__(self, truss: Truss, stiffness: Stiffness, name: str) -> None:
        ground = truss.ground
        self.truss = truss
        self.stiffness = stiffness
        self.name = name
        self.index = ground.cases.index(name)
        self.is_for_strength = self.index < ground.loading.strength
        self.fields = truss.restraints.free(ground.loading.switches[name].fields(len(truss.nodes)))
        self.alone = stiffness.respond(self.fields)

    def forces(self, patterns: Array) -> Array:
        return self.truss.forces[self.index] - ~patterns @ self.alone.forces

    def with_patterns(self, patterns: Array) -> Truss:
        """Return the elastic truss with a further case for each of these patterns."""
        truss = self.truss
        assert truss.displacements is not None
        loading = truss.ground.loading.with_patterns([(self.name, on) for on in patterns])
        relief = np.tensordot(~patterns, self.alone.displacements, 1)
        after = self.index + 1
        return replace(
            truss,
            ground=replace(truss.ground, loading=loading),
            forces=np.insert(truss.forces, after, self.forces(patterns), axis=0),
            displacements=np.insert(
                truss.displacements, after, truss.displacements[self.index] - relief, axis=0
            ),
        )

    def doubtful(self, is_safe: Callable[[Array], bool]) -> Iterator[Array]:
        """Yield the patterns whose forces are not safe from buckling, by branch and bound. None is
        less stable than each bar at its least force, which bounds all that share some switches."""
        effects = self.alone.forces
        order = np.argsort(-np.abs(effects).sum(axis=1))
        reliefs = effects[order].clip(min=0)
        undecided = np.r_[np.cumsum(reliefs[::-1], axis=0)[::-1], 0 * reliefs[:1]]
        waiting = [(0, self.truss.forces[self.index], np.ones(len(order), bool))]
        while waiting:
            depth, forces, pattern = waiting.pop()
            if is_safe(forces - undecided[depth]):
                continue
            if depth == len(order):
                yield pattern
                continue
            without = pattern & (np.arange(len(order)) != order[depth])
            waiting += [
                (depth + 1, forces - effects[order[depth]], without),
                (depth + 1, forces, pattern),
            ]

    def searched(self, measure: Callable[[Truss], dict[str, float]]) -> Iterator[WorstPattern]:
        """Try every pattern, and yield the worst for each measure that one takes beyond its value
        in the listed cases. A measure is the largest over all the cases of a truss."""
        patterns = every_pattern(len(self.fields))
        size = len(patterns) * (self.truss.nodes.size + len(self.truss.bars))
        highest = measure(self.truss)
        batches = {}
        for batch in np.array_split(patterns, 1 + size // BATCH):
            for name, value in measure(self.with_patterns(batch)).items():
                if value > highest.get(name, 0.0):
                    highest[name] = value
                    batches[name] = batch
        for name, batch in batches.items():
            while len(batch) > 1:
                halves = np.array_split(batch, 2)
                values = [measure(self.with_patterns(half)).get(name, 0.0) for half in halves]
                batch = halves[np.argmax(values)]
            yield WorstPattern(highest[name], self.name, batch[0])


def switched_cases(truss: Truss) -> list[SwitchedCase]:
    if not truss.ground.loading.switches:
        return []
    stiffness = Stiffness.of(truss)
    return [SwitchedCase(truss, stiffness, name) for name in truss.ground.loading.switches]


class Envelope:
    """The least and the greatest `values` of some responses over all patterns, in two rows.

    `listed` has the responses in each listed case, and `effects` those to each load of each of the
    switched `cases`.
    """

    def __init__(self, listed: Array, cases: list[SwitchedCase], effects: list[Array]) -> None:
        self.cases = cases
        self.values = np.array([listed.min(axis=0), listed.max(axis=0)])
        self._owners = np.full(self.values.shape, -1)  # places among the cases; -1 is a listed one
        self._patterns = []
        for k, (case, effect) in enumerate(zip(cases, effects)):
            highest, lowest = np.split(extreme_patterns(effect), 2)
            self._patterns.append(np.array([lowest, highest]))
            found = listed[case.index] - (~self._patterns[-1] * effect.T).sum(axis=2)
            is_beyond = np.array([found[0] < self.values[0], found[1] > self.values[1]])
            self.values[is_beyond] = found[is_beyond]
            self._owners[is_beyond] = k

    @classmethod
    def of_forces(cls, truss: Truss, cases: list[SwitchedCase]) -> "Envelope":
        cases = [case for case in cases if case.is_for_strength]
        return cls(truss.strength_forces, cases, [case.alone.forces for case in cases])

    def ranked(self, scores: Array) -> list[WorstPattern]:
        """Return the unlisted patterns of the values whose score is positive, the highest first."""
        order = np.argsort(-scores, axis=None)[: (scores > 0).sum()]
        return [
            WorstPattern(scores[place], self.cases[k].name, self._patterns[k][place])
            for place in zip(*np.unravel_index(order, scores.shape))
            if (k := self._owners[place]) >= 0
        ]

    def worst(self, utilisations: Array) -> list[WorstPattern]:
        """Rank the worse of each response's two extremes."""
        return self.ranked(utilisations * (utilisations == utilisations.max(axis=0)))
