"""Whether a truss carries every pattern of the loads that may be on or off.

An elastic response is linear in the loads, so each bar and joint has one worst pattern. A plastic
truss may share out its forces anew for each pattern, so each has its own small linear program: the
least overload over the truss's states of self-stress.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space

from trusstopo.analysis.statics import Response, Stiffness, imbalance
from trusstopo.arrays import Array
from trusstopo.engine.conic.minimax import minimax
from trusstopo.models import sizing
from trusstopo.models.kinds import Model
from trusstopo.rules.rule import CHECK_TOLERANCE
from trusstopo.structure.loading import pattern_name
from trusstopo.structure.truss import Truss

BATCH = 1 << 22  # numbers in the matrices of the programs that are solved at once
RANK = 1e-11  # a state of self-stress leaves a smaller share of its forces unbalanced


class Breach(NamedTuple):
    excess: float  # over the limit, as a share of it; infinite if the pattern moves a mechanism
    case: str
    pattern: Array


def every_pattern(count: int) -> Array:
    return (np.arange(2**count)[:, None] >> np.arange(count) & 1) == 1


def extreme_patterns(effects: Array) -> Array:
    """For each column of the loads' effects, the pattern that raises it most, and then for each
    the pattern that lowers it most."""
    nil = CHECK_TOLERANCE / 100 * np.abs(effects).max(axis=0)
    return np.r_[(effects >= -nil).T, (effects <= nil).T]


class SwitchedCase:
    """One case with switches. `alone` is the response to each of its loads."""

    def __init__(self, truss: Truss, frame: Stiffness, name: str) -> None:
        ground = truss.ground
        self.truss = truss
        self.frame = frame
        self.name = name
        self.index = ground.cases.index(name)
        self.fields = ground.restraints.free(
            ground.loading.switches[name].fields(len(ground.nodes))
        )
        self.alone: Response = frame.respond(self.fields)

    def loose(self) -> Iterator[tuple[float, Array]]:
        """With all loads on the truss is in balance, but it may be a mechanism for some of them."""
        left = self.alone.residuals
        errors = np.array(list(map(imbalance, left, self.fields)))
        if errors.max() > CHECK_TOLERANCE:
            motion = left[errors.argmax()]
            yield np.inf, (left * motion).sum(axis=(1, 2)) <= CHECK_TOLERANCE * (motion**2).sum()

    def forces(self, patterns: Array) -> Array:
        return self.truss.forces[self.index] - ~patterns @ self.alone.forces

    def _envelope(
        self, full: Array, effects: Array, low: Array, high: Array
    ) -> Iterator[tuple[float, Array]]:
        """For each response, its pattern that comes nearest to a limit."""
        highest = full - effects.clip(max=0).sum(axis=0)
        lowest = full - effects.clip(min=0).sum(axis=0)
        shares = np.array([highest / high, lowest / low])
        worst = shares.argmax(axis=0) * len(full) + np.arange(len(full))
        limited = np.isfinite(high)
        yield from zip(shares.max(axis=0)[limited] - 1, extreme_patterns(effects)[worst[limited]])

    def elastic(self) -> Iterator[tuple[float, Array]]:
        """Whether over a limit or not."""
        truss = self.truss
        ground = truss.ground
        if self.index < ground.loading.strength:
            tension, compression = truss.materials.limits * truss.areas
            forces = truss.forces[self.index]
            yield from self._envelope(forces, self.alone.forces, -compression, tension)
        if ground.displacement_limits is not None and truss.displacements is not None:
            reach = ground.displacement_limits[self.index].ravel()
            effects = self.alone.displacements.reshape(len(self.fields), -1)
            yield from self._envelope(
                truss.displacements[self.index].ravel(), effects, -reach, reach
            )

    def compliance(self, objective: float) -> Iterator[tuple[float, Array]]:
        patterns = every_pattern(len(self.fields))
        roots = np.r_[[self.truss.forces[self.index]], -self.alone.forces] / np.sqrt(
            self.truss.springs
        )
        shares = np.c_[np.ones(len(patterns)), ~patterns]
        excess = ((shares @ (roots @ roots.T)) * shares).sum(axis=1) / objective - 1
        if excess.max() > CHECK_TOLERANCE:
            yield excess.max(), patterns[excess.argmax()]

    def plastic(self, self_stresses: Array, patterns: Array) -> Iterator[tuple[float, Array]]:
        """The worst pattern for each bar that gives way."""
        truss = self.truss
        tension, compression = truss.materials.limits * truss.areas
        capacity = np.r_[tension, compression]
        scale = np.where(capacity > 0, capacity, np.tile(tension, 2))  # a cable has none one way
        a = np.r_[self_stresses, -self_stresses] / scale[:, None]
        size = max(1, BATCH // (len(a) * (a.shape[1] + 1)))
        worst: dict[int, tuple[float, Array]] = {}
        for batch in np.split(patterns, range(size, len(patterns), size)):
            forces = self.forces(batch)
            b = (np.c_[forces, -forces] - capacity) / scale
            s, weakest = minimax(a, b, CHECK_TOLERANCE)
            excess = np.nan_to_num((s @ a.T + b).max(axis=1), nan=np.inf)
            for k in np.flatnonzero(excess > CHECK_TOLERANCE):
                if excess[k] > worst.get(weakest[k], (0.0,))[0]:
                    worst[weakest[k]] = excess[k], batch[k]
        yield from worst.values()


def _self_stresses(truss: Truss, frame: Stiffness) -> Array:
    """In columns, of stresses that are orthonormal."""
    matrix = frame.equilibrium.toarray() * truss.areas
    heaviest = np.abs(matrix).max(axis=1, keepdims=True)
    rows = matrix[heaviest[:, 0] > 0] / heaviest[heaviest[:, 0] > 0]
    return truss.areas[:, None] * null_space(rows, RANK)


def switched_cases(truss: Truss) -> list[SwitchedCase]:
    if not truss.ground.loading.switches:
        return []
    frame = sizing.stiffness(truss)
    return [SwitchedCase(truss, frame, name) for name in truss.ground.loading.switches]


def _gathered(
    cases: list[SwitchedCase], test: Callable[[SwitchedCase], Iterable[tuple[float, Array]]]
) -> list[Breach]:
    """The patterns that a test gives and the truss does not list yet, the worst first."""
    found = {
        pattern_name(case.name, pattern): Breach(float(excess), case.name, pattern)
        for case in cases
        for excess, pattern in sorted(test(case), key=lambda each: each[0])
    }
    listed = cases[0].truss.ground.cases
    fresh = [own for name, own in found.items() if name not in listed and not own.pattern.all()]
    return sorted(fresh, key=lambda breach: -breach.excess)


def breaches(truss: Truss, model: Model) -> list[Breach]:
    """Patterns that the truss does not carry, the worst first. None proves that it carries all.

    The truss must have passed the check on its listed cases.
    """
    ground = truss.ground
    cases = switched_cases(truss)

    def gathered(test: Callable[[SwitchedCase], Iterable[tuple[float, Array]]]) -> list[Breach]:
        return [breach for breach in _gathered(cases, test) if breach.excess > CHECK_TOLERANCE]

    if loose := gathered(SwitchedCase.loose):
        return loose
    if model.stiffest:
        return gathered(lambda case: case.compliance(model.objective(truss)))
    if model.elastic:
        return gathered(SwitchedCase.elastic)
    states = _self_stresses(truss, cases[0].frame)

    def unlisted(case: SwitchedCase, patterns: Array) -> Iterator[tuple[float, Array]]:
        fresh = [pattern_name(case.name, pattern) not in ground.cases for pattern in patterns]
        return case.plastic(states, patterns[np.array(fresh) & ~patterns.all(axis=1)])

    def likely(case: SwitchedCase) -> Array:
        return np.unique(extreme_patterns(case.alone.forces), axis=0)

    return gathered(lambda case: unlisted(case, likely(case))) or gathered(
        lambda case: unlisted(case, every_pattern(len(case.fields)))
    )
