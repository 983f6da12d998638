"""Putting chords and their lacing into a layout, as far as the problem lets them in."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.search.design import bracing, starts, topology
from trusstopo.search.design.edits import Editor
from trusstopo.search.design.joints import placed
from trusstopo.search.design.problem import DesignProblem
from trusstopo.structure.candidates import pair_keys
from trusstopo.structure.truss import Plane, Truss

SAMPLES = 60  # steps in which the room beside a point is measured


def lacing(first: Array, second: Array) -> Array:
    """Triangulate between two chords whose joints have these rising places along them. Return
    pairs of a joint of the first and one of the second."""
    middles = np.r_[first[:-1] + first[1:], second[:-1] + second[1:]]
    is_second = np.argsort(middles, kind="stable") >= len(first) - 1
    return np.c_[np.r_[0, np.cumsum(~is_second)], np.r_[0, np.cumsum(is_second)]]


def subdivided(points: Array, spacing: float) -> Array:
    """Cut each segment of a polyline into equal parts of about this length."""
    pieces = [
        np.linspace(a, b, max(1, round(float(norms(b - a)) / spacing)), endpoint=False)
        for a, b in pairwise(points)
    ]
    return np.concatenate([*pieces, points[-1:]])


class Builder:
    """`feet` are the supports that are single points, and `walls` the points of each other one."""

    def __init__(
        self, problem: DesignProblem, planes: tuple[Plane, ...], rng: np.random.Generator
    ) -> None:
        self.problem = problem
        self.rng = rng
        self.layout = starts.given(problem, planes)
        self.needed = self.layout.nodes
        ground = problem.ground
        places = [ground.nodes[support.nodes] for support in ground.supports]
        is_range = [
            not np.isnan(each.low).any() and len(each.nodes) > 1 for each in ground.supports
        ]
        self.walls = [points for points, holds in zip(places, is_range) if holds]
        feet = (points for points, holds in zip(places, is_range) if not holds)
        self.feet = np.concatenate([ground.nodes[:0], *feet])

    def room(self, points: Array, way: Array) -> Array:
        """Return how far each point can go along this axis, to the last place in the space."""
        problem = self.problem
        space = problem.space
        ends = np.where(way > 0, space.high[-1], space.low[-1])
        reach = ((ends - points) @ way)[:, None] * np.linspace(0, 1, SAMPLES + 1)
        ahead = (points[:, None] + reach[..., None] * way).reshape(-1, len(way))
        inside = (ahead @ space.hull[:, :-1].T >= space.hull[:, -1] - problem.gap).all(axis=1)
        inside &= problem.ground.domain.contains(ahead)
        return (reach * inside.reshape(reach.shape)).max(axis=1)

    def mirrored(self, places: Array, axis: int) -> Array:
        """Return rising places along an axis, which are symmetric if the layout is."""
        for position in (position for each, position in self.layout.planes if each == axis):
            places = places[places <= position + self.problem.gap]
            places = np.r_[places, 2 * position - places]
        places = np.sort(places)
        return places[np.diff(places, prepend=-np.inf) > self.problem.gap]

    def joints(self, points: Array) -> Array:
        """Return the joint at or nearest each point, after adding those that are not there."""
        problem = self.problem
        if not len(points):
            return np.zeros(0, int)
        sources = problem.sources(points)
        sources[~problem.ground.restraints.supported[sources]] = -1
        for point, source in zip(points, sources):
            if norms(self.layout.nodes - point).min(initial=np.inf) > problem.gap:
                grown = placed(problem, self.layout, point, problem.gap, source)
                self.layout = grown or self.layout
        return norms(points[:, None] - self.layout.nodes).argmin(axis=1)

    def link(self, bars: Array) -> None:
        """Add those of the bars that fit. Beyond a plane of symmetry, the images stand for them."""
        problem = self.problem
        layout = self.layout
        for axis, position in layout.planes:
            bars = bars[layout.nodes[bars, axis].mean(axis=1) <= position + problem.gap]
        if not len(bars):
            return
        open_keys = pair_keys(bracing.open_pairs(problem, layout), len(layout.nodes))
        bars = bars[np.isin(layout.orbit_keys(bars), open_keys)]
        if len(bars) and (is_fit := bracing.fits(problem, layout, bars)).any():
            self.layout = topology.with_bars(layout, bars[is_fit], problem.typical_area)

    def laced(
        self, chords: Sequence[Array], faces: Sequence[tuple[int, int]], places: Sequence[Array]
    ) -> None:
        """Add chords through these points, and lace pairs of them by the points' rising places."""
        joints = [self.joints(chord) for chord in chords]
        self.link(np.concatenate([np.c_[each[:-1], each[1:]] for each in joints]))
        for a, b in faces:
            pairs = lacing(places[a], places[b])
            self.link(np.c_[joints[a][pairs[:, 0]], joints[b][pairs[:, 1]]])

    def finished(self) -> Truss | None:
        """Brace the layout until it is rigid, and drop what holds nothing."""
        problem = self.problem
        layout = bracing.with_chords(problem, self.layout, problem.typical_area)
        rigid = bracing.braced(problem, layout, self.rng, self.rng.uniform(0, 0.2))
        return Editor(problem, self.rng).mended(rigid)
