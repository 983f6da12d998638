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

from trusstopo.arrays import Array
from trusstopo.structure.truss import Truss

# Entries of a sparse matrix: values, rows and columns, which broadcast against each other.
Block = tuple[Array | float, Array, Array]
ENDS = np.array([-1.0, 1.0])  # a bar's span is its second joint less its first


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
    """What the deformed truss adds to a linear analysis: tension and compression in each bar, and
    a factor on the displacements. A program takes it as constant."""

    pull: Array | float = 0.0
    push: Array | float = 0.0
    amplification: float = 1.0


class Entries(NamedTuple):
    """What each of a list of components, along a world axis, adds to one freedom of a case."""

    owner: Array
    axis: Array
    row: Array
    share: Array


@dataclass(frozen=True)
class Context:
    """A program's first truss, and how the program describes it."""

    truss: Truss
    room: MoveLimits | None = None  # if the joints move
    in_stresses: bool = False  # the stresses are linear in the unknowns, and outlive their bars
    in_ratios: bool = False  # the areas are by their logarithms, and each row should be of order 1
    buckling_cases: tuple[int, ...] = ()  # those with rows for overall buckling, which cost much
    allowance: Allowance = Allowance()

    @cached_property
    def at(self) -> Quantities:
        cases, nodes, axes = self.truss.ground.loads.shape
        bars = len(self.truss.ids)
        shapes = [
            (nodes, axes),
            (bars,),
            (bars, axes),
            (bars,),
            (bars,),
            (cases, bars),
            (cases, bars),
        ]
        shapes += [(cases, nodes, axes), (1,)]
        ends = [0, *accumulate(map(math.prod, shapes))]
        return Quantities(*(np.arange(a, b).reshape(s) for a, b, s in zip(ends, ends[1:], shapes)))

    @property
    def slots(self) -> int:
        return int(self.at.ceiling[0]) + 1

    @cached_property
    def free(self) -> Array:
        """Whether each node has a freedom along each of its own axes."""
        ground = self.truss.ground
        used = ground.loading.loaded
        used[self.truss.bars] = True
        return ~ground.restraints.held & used[:, None]

    @cached_property
    def freedoms(self) -> int:
        """In one case."""
        return int(self.free.sum())

    def entries(self, nodes: Array) -> Entries:
        """For vectors at these nodes; `owner` is a place in `nodes`."""
        shares = self.truss.ground.restraints.frames(nodes) * self.free[nodes, :, None]
        owner, own_axis, axis = np.nonzero(shares)
        rows = np.cumsum(self.free).reshape(self.free.shape) - 1
        return Entries(owner, axis, rows[nodes[owner], own_axis], shares[owner, own_axis, axis])

    @cached_property
    def motions(self) -> Array:
        """How each freedom moves the nodes, as a dense (nodes, axes, freedoms)."""
        node, axis, row, share = self.entries(np.arange(len(self.free)))
        motions = np.zeros((*self.free.shape, self.freedoms))
        motions[node, axis, row] = share
        return motions

    def reduced(self, vectors: Array) -> Array:
        """From (cases, nodes, axes) to (cases, freedoms)."""
        return self.truss.ground.restraints.local(vectors)[:, self.free]


class Term:
    """`count` rows, each between `lower` and `upper`. Their blocks keep the same places."""

    count: int
    lower: Array | float = 0.0
    upper: Array | float = np.inf

    def values(self, now: Quantities) -> Array:
        raise NotImplementedError

    def slopes(self, now: Quantities) -> list[Block]:
        """As (derivative, row, slot)."""
        raise NotImplementedError

    def curvature(self, now: Quantities, weights: Array) -> list[Block]:
        """A matrix C on the slots, where C + Cᵀ is the Hessian of the weighted sum of the rows."""
        return []

    def couplings(self, now: Quantities, weights: Array) -> tuple[Array, Array] | None:
        """Dense rows R on the slots, and factors c: Rᵀ diag(c) R belongs to that Hessian too."""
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
    """Row numbers in this shape."""
    return np.arange(math.prod(shape)).reshape(shape)
