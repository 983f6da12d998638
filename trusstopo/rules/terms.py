"""How a rule speaks to a local program.

A rule knows nothing of a program's unknowns. It gives rows as functions of a truss's quantities,
with their derivatives by those quantities, and the program applies the chain rule.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from trusstopo.analysis.assembly import Assembly
from trusstopo.arrays import Array
from trusstopo.structure.truss import Truss

# Entries of a sparse matrix: values, rows and columns, which broadcast against each other.
Block = tuple[Array | float, Array, Array]


class Quantities(NamedTuple):
    """A truss's values, or the slot of each value in one long vector."""

    joint: Array  # (nodes, axes)
    length: Array  # (bars,)
    direction: Array  # (bars, axes)
    area: Array  # (bars,)
    inertia: Array  # (bars,)
    force: Array  # (cases, bars)
    stress: Array  # (cases, bars)
    displacement: Array  # (cases, nodes, axes)
    ceiling: Array  # (1,): a bound on the compliance of every case

    @property
    def flat(self) -> Array:
        return np.concatenate(self, axis=None)


class MoveLimits(NamedTuple):
    """How far the joints may move in one solve: within a box, and so far against some planes."""

    low: Array
    high: Array
    planes: tuple[Array, Array, Array]  # joints, normals and distances
    longest: float = np.inf  # of a bar
    shortest: float = 0.0
    tracks: Array | None = None  # for a joint that slides along a line, its direction


class Allowance(NamedTuple):
    """What the search asks of a linear analysis beyond the problem's limits, so that the truss will
    also pass the checks that no program has rows for."""

    pull: Array | float = 0.0  # added to the tension of each bar
    push: Array | float = 0.0  # and to its compression
    amplification: float = 1.0  # of the displacements
    buckling_factor: float = 0.0  # the least, if it is above the problem's own
    rounds: int = 0  # in which the forces were raised at this buckling factor

    def in_order(self, bars: Array) -> "Allowance":
        """Reorder the values of the bars."""
        pull, push = (np.broadcast_to(added, bars.shape)[bars] for added in self[:2])
        return self._replace(pull=pull, push=push)


@dataclass(frozen=True)
class Context:
    """A program's first truss, and how the program describes it."""

    truss: Truss
    move_limits: MoveLimits | None = None  # if the joints move
    in_stresses: bool = False  # the stresses are linear in the unknowns, and outlive their bars
    in_ratios: bool = False  # the areas are by their logarithms, and each row should be of order 1
    critical_cases: tuple[int, ...] = ()  # only these get the rows that cost much
    allowance: Allowance = Allowance()

    @cached_property
    def at(self) -> Quantities:
        """These are the slots of the quantities."""
        cases, nodes, axes = self.truss.applied_loads.shape
        bars = len(self.truss.ids)
        shapes = [(nodes, axes), (bars,), (bars, axes), (bars,), (bars,)]
        shapes += [(cases, bars), (cases, bars), (cases, nodes, axes), (1,)]
        ends = [0, *accumulate(map(math.prod, shapes))]
        return Quantities(*(np.arange(a, b).reshape(s) for a, b, s in zip(ends, ends[1:], shapes)))

    @property
    def slots(self) -> int:
        return int(self.at.ceiling[0]) + 1

    @cached_property
    def assembly(self) -> Assembly:
        truss = self.truss
        used = truss.loaded
        used[truss.bars] = True
        return Assembly(truss.restraints, truss.bars, used, dense=True)

    @cached_property
    def motions(self) -> Array:
        """Each freedom moves the joints by this much, as a dense (joints, axes, freedoms)."""
        return np.moveaxis(self.assembly.expanded(np.eye(self.assembly.count)), 0, -1).copy()


class Term:
    """`count` rows, each between `lower` and `upper`. Their blocks keep the same places."""

    count: int
    lower: Array | float = 0.0
    upper: Array | float = np.inf
    eigenproblems = 0  # that it solves at each point, by which the search counts its work
    extra_work = 0.0  # at each point, in milliseconds, if its rows are not in closed form

    def values(self, now: Quantities) -> Array:
        raise NotImplementedError

    def slopes(self, now: Quantities) -> list[Block]:
        """Return the first derivatives, as (derivative, row, slot)."""
        raise NotImplementedError

    def curvature(self, now: Quantities, weights: Array) -> list[Block]:
        """Return C on the slots, where C + Cᵀ is the Hessian of the weighted sum of the rows."""
        return []

    def couplings(self, now: Quantities, weights: Array) -> tuple[Array, Array] | None:
        """Return dense rows R and factors c, where Rᵀ diag(c) R belongs to that Hessian too."""
        return None


class Linear(Term):
    """Rows with constant coefficients."""

    def __init__(
        self,
        count: int,
        blocks: list[Block],
        lower: Array | float = 0.0,
        upper: Array | float = np.inf,
    ) -> None:
        self.count = count
        self.blocks = blocks
        self.lower = lower
        self.upper = upper
        parts = zip(*(np.broadcast_arrays(*block) for block in blocks))
        self._factors, self._rows, self._slots = (np.concatenate(p, axis=None) for p in parts)

    def values(self, now: Quantities) -> Array:
        return np.bincount(self._rows, self._factors * now.flat[self._slots], self.count)

    def slopes(self, now: Quantities) -> list[Block]:
        return self.blocks


def numbered(*shape: int) -> Array:
    """Return row numbers in this shape."""
    return np.arange(math.prod(shape)).reshape(shape)
