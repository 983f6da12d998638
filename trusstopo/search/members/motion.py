"""The ways in which a layout's joints can move while its members stay straight."""

import numpy as np

from trusstopo.arrays import Array, dots, norms
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.members.holds import tracks_on_holds
from trusstopo.structure.lateral_supports import KEY
from trusstopo.structure.members import straight_pairs
from trusstopo.structure.truss import Truss

RANK = 1e-7  # a smaller singular value restrains nothing
STRAIGHT = 1e-11  # of the model's size


def joint_triples(bars: Array, first: Array, second: Array) -> Array:
    """Return for these pairs of bar ends the joint that they share, between their far ends."""
    ends = bars.ravel()
    return np.column_stack([ends[first ^ 1], ends[first], ends[second ^ 1]])


def _null_space(matrix: Array) -> tuple[Array, Array]:
    """Return the null space in rows, and the pseudo-inverse's transpose."""
    if not matrix.size:
        return np.eye(matrix.shape[1]), matrix
    left, values, right = np.linalg.svd(matrix)
    rank = (values > RANK).sum()
    return right[rank:], (left[:, :rank] / values[:rank]) @ right[:rank]


def _along(directions: Array) -> Array:
    """Return the projectors on these directions, of which some may be zero."""
    units = directions / norms(directions).clip(min=1e-300)[:, None]
    return units[:, :, None] * units[:, None]


def _free_motions(problem: DesignProblem, layout: Truss) -> Array:
    """Return orthonormal rows for all that the supports, loads, chords and mirrors allow."""
    count, axes = layout.nodes.shape
    limits = problem.box_limits(layout)
    free: Array = (limits.low[:, :, None] < limits.high[:, :, None]) * np.eye(axes)
    if limits.tracks is not None:
        free = np.where((norms(limits.tracks) > 0)[:, None, None], _along(limits.tracks), free)
    if KEY in layout.ground.stated:
        is_tied, tracks = tracks_on_holds(layout, free)
        free = np.where(is_tied[:, None, None], _along(tracks), free)
    identity = np.eye(count * axes).reshape(count, axes, -1)
    rows = [(np.eye(axes) - free) @ identity]
    for mirror in layout.mirrors:
        signs = np.where(np.arange(axes) == mirror.axis, -1.0, 1.0)[:, None]
        rows.append(identity - signs * identity[mirror.image])
    held = np.concatenate(rows).reshape(-1, count * axes)
    values, vectors = np.linalg.eigh(held.T @ held)
    return vectors[:, values < RANK].T


class Motion:
    """Each of the `triples` is three joints that stay in line; by default all that are so now."""

    def __init__(self, problem: DesignProblem, layout: Truss, triples: Array | None = None) -> None:
        if triples is None:
            triples = joint_triples(layout.bars, *straight_pairs(layout.nodes, layout.bars))
        self.triples = triples
        self.free = _free_motions(problem, layout)
        self.size = problem.ground.size

    def _offsets(self, nodes: Array) -> tuple[Array, Array, Array]:
        """Return each middle joint's offset from its line, its share of the way, and that line."""
        start, middle, end = (nodes[..., joints, :] for joints in self.triples.T)
        line = end - start
        shares = dots(middle - start, line) / dots(line, line)
        return middle - start - shares[..., None] * line, shares, line

    def at(self, nodes: Array) -> "Tangent":
        _, shares, line = self._offsets(nodes)
        across = np.eye(nodes.shape[1]) - _along(line)
        start, middle, end = self.free.T.reshape(*nodes.shape, -1)[self.triples.T]
        shares = shares[:, None, None]
        slopes = across @ (middle - (1 - shares) * start - shares * end)
        basis, inverse = _null_space(slopes.reshape(line.size, len(self.free)))
        return Tangent(self, basis @ self.free, inverse @ self.free)

    def straightened(self, nodes: Array) -> Array | None:
        """Return the nearest places at which the triples are in line, if there are any."""
        for _ in range(8):
            if not np.abs(self._offsets(nodes)[0]).max(initial=0.0) > STRAIGHT * self.size:
                return nodes
            nodes = self.at(nodes).corrected(nodes[None], 1)[0]
            if not np.isfinite(nodes).all():
                break
        return None


class Tangent:
    """The motion near one place. The rows of `basis` are orthonormal moves of all the joints."""

    def __init__(self, motion: Motion, basis: Array, inverse: Array) -> None:
        self.motion = motion
        self.basis = basis
        self.inverse = inverse

    def moved(self, nodes: Array, steps: Array) -> Array:
        return nodes + (steps @ self.basis).reshape(-1, *nodes.shape[-2:])

    def corrected(self, nodes: Array, passes: int = 3) -> Array:
        """Bring moved joints back into line."""
        for _ in range(passes if len(self.inverse) else 0):
            offsets = self.motion._offsets(nodes)[0].reshape(len(nodes), -1)
            nodes = nodes - (offsets @ self.inverse).reshape(nodes.shape)
        return nodes
