"""A plane truss out of its plane: its holds, the grillage, and EN 1993-1-1, 6.3.4."""

import math
from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh
from verification.shapes import torsion_constant
from verification.structure import State, Structure

# A cubic beam over its deflections and its slopes times its length.
BENDING = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
SOFTENING = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / 30
TWISTING = np.array([[1, -1], [-1, 1]])


class Hold(NamedTuple):
    stiffness: float = 0.0
    twist: float = 0.0
    price: float = 0.0

    def beside(self, other: "Hold") -> "Hold":
        return Hold(*(a + b for a, b in zip(self, other)))


def stated_holds(s: Structure) -> tuple[dict[int, Hold], dict[int, Hold]]:
    """By joint: those that it has anyway, which add up, and the cheapest that is on offer."""
    given = dict.fromkeys(s.supported, Hold(math.inf))
    offered: dict[int, Hold] = {}
    for entry in s.tables.get("lateral_supports", []):
        hold = Hold(entry.get("stiffness", math.inf), entry.get("twist", 0), entry.get("price", 0))
        for joint in s.selected(entry):
            if "price" not in entry:
                given[joint] = hold.beside(given.get(joint, Hold()))
            elif joint not in offered or hold.price < offered[joint].price:
                offered[joint] = hold
    return given, offered


def with_bought(
    given: dict[int, Hold], offered: dict[int, Hold], bought: Collection[int]
) -> dict[int, Hold]:
    """What is not on offer cannot be bought."""
    return given | {k: offered[k].beside(given.get(k, Hold())) for k in bought if k in offered}


def rigid(holds: dict[int, Hold]) -> set[int]:
    return {joint for joint, hold in holds.items() if math.isinf(hold.stiffness)}


def can_turn(s: Structure, holds: dict[int, Hold]) -> bool:
    """Whether a part of the truss can move as a rigid body, w = a + b x + c y."""
    parts = [{k} for k in range(len(s.nodes))]
    for ends in map(set, s.bars.tolist()):
        joined = set().union(*(part for part in parts if part & ends))
        parts = [part for part in parts if not part & ends] + [joined]
    points = (s.nodes - s.nodes.mean(axis=0)) / np.ptp(s.nodes, axis=0).max()
    for part in parts:
        rows = [[1, *points[k]] for k in holds if k in part]
        rows += [[0, 0, 1] for k in holds if k in part and holds[k].twist]
        if len(rows) < 3 or np.linalg.matrix_rank(np.array(rows), 1e-6) < 3:
            return True
    return False


class Grillage:
    """Each point has its sideways movement w, and the slopes dw/dx and dw/dy. The second slope is
    its turn about x. Four elements in a bar put a pinned strut's load 0.05% too high."""

    def __init__(self, s: Structure, elements: int = 4) -> None:
        self.s = s
        self.size = 3 * (len(s.nodes) + (elements - 1) * len(s.bars))
        self.stiffness = np.zeros((self.size, self.size))
        self.softenings = []
        for k, bar in enumerate(s.members):
            length = s.lengths[k] / elements
            cos, sin = s.along[k]
            bends = np.kron(np.eye(2), [[1, 0, 0], [0, cos * length, sin * length]])
            twists = np.kron(np.eye(2), [0, -sin, cos])
            young = bar.material.young
            own = young * bar.inertia(sideways=True) / length**3 * bends.T @ BENDING @ bends
            rigidity = young / 2.6 * torsion_constant(bar.section)
            own += rigidity / length * twists.T @ TWISTING @ twists
            softening = bends.T @ SOFTENING @ bends / length
            first = len(s.nodes) + (elements - 1) * k
            points = [s.bars[k, 0], *range(first, first + elements - 1), s.bars[k, 1]]
            for ends in pairwise(points):
                places = [3 * point + way for point in ends for way in range(3)]
                block = np.ix_(places, places)
                self.stiffness[block] += own
                self.softenings.append((k, block, softening))

    def _softened(self, forces: list[float]) -> NDArray:
        matrix = np.zeros((self.size, self.size))
        for k, block, softening in self.softenings:
            matrix[block] -= forces[k] * softening
        return matrix

    def buckling_factor(self, holds: dict[int, Hold], forces: list[float]) -> float:
        springs = np.zeros(self.size)
        for joint, hold in holds.items():
            springs[3 * joint], springs[3 * joint + 2] = hold.stiffness, hold.twist
        is_free = np.isfinite(springs)
        free = np.ix_(is_free, is_free)
        stiffness = self.stiffness[free] + np.diag(springs[is_free])
        last = [len(stiffness) - 1] * 2
        (inverse,) = eigh(
            self._softened(forces)[free], stiffness, eigvals_only=True, subset_by_index=last
        )
        return 1 / inverse if inverse > 1e-300 else math.inf

    def utilisation(self, holds: dict[int, Hold], state: State) -> float:
        """That of the worst strut, with the buckling factor times its force as its Euler load."""
        factor = self.buckling_factor(holds, state.forces)
        worst = 0.0
        for bar, force in zip(self.s.members, state.forces):
            if force < 0 and factor < math.inf:
                resistance = bar.buckling_at(-factor * force, sideways=True)
                worst = max(worst, -force / resistance if resistance else math.inf)
        return worst
