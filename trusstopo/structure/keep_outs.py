"""A keep-out is a convex shape that no bar may enter, though it may touch the surface.

`enters` tests segments against the shape shrunk by a margin, and `nearest` projects points on
that shrunk shape. `extent` is how far the true shape reaches along unit directions.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from trusstopo.arrays import Array, dots, norms

_CIRCLE = np.linspace(0, 2 * np.pi, 65)[:, None]


def _slab(start: Array, change: Array, low: Array | float, high: Array | float) -> Array:
    """Return the interval of t in which start + t·change lies between low and high."""
    change = np.where(change == 0, 1e-100, change)
    a, b = (low - start) / change, (high - start) / change
    return np.array([np.minimum(a, b), np.maximum(a, b)])


def _comes_within(
    offsets: Array, changes: Array, radius: float, first: Array | float, last: Array | float
) -> Array:
    """Return whether offset + t·change is shorter than the radius for some t in [first, last]."""
    t = np.clip(-dots(offsets, changes) / (dots(changes, changes) + 1e-300), first, last)
    return norms(offsets + t[:, None] * changes) < radius


def _within(offsets: Array, radius: float) -> Array:
    return offsets * (radius / np.maximum(norms(offsets), radius))[:, None]


def _ring(centre: Array, radius: float, u: Array, v: Array) -> Array:
    return centre + radius * (np.cos(_CIRCLE) * u + np.sin(_CIRCLE) * v)


@dataclass(frozen=True)
class Box:
    low: Array
    high: Array

    def enters(self, starts: Array, ends: Array, margin: float) -> Array:
        margins = np.minimum(margin, (self.high - self.low) / 4)
        first, last = _slab(starts, ends - starts, self.low + margins, self.high - margins)
        return first.max(axis=1).clip(min=0) < last.min(axis=1).clip(max=1)

    def nearest(self, points: Array, margin: float) -> Array:
        return points.clip(self.low + margin, self.high - margin)

    def extent(self, directions: Array) -> Array:
        return np.maximum(directions * self.low, directions * self.high).sum(axis=1)

    def outlines(self) -> list[Array]:
        corners = np.array(list(product(*zip(self.low, self.high))))
        if len(self.low) == 2:
            return [corners[[0, 1, 3, 2, 0]]]
        return [corners[[a, a | bit]] for a in range(8) for bit in (1, 2, 4) if not a & bit]


@dataclass(frozen=True)
class Sphere:
    centre: Array
    radius: float

    def enters(self, starts: Array, ends: Array, margin: float) -> Array:
        return _comes_within(starts - self.centre, ends - starts, self.radius - margin, 0.0, 1.0)

    def nearest(self, points: Array, margin: float) -> Array:
        return self.centre + _within(points - self.centre, self.radius - margin)

    def extent(self, directions: Array) -> Array:
        return directions @ self.centre + self.radius

    def outlines(self) -> list[Array]:
        axes = np.eye(len(self.centre))
        pairs = [(a, b) for a in range(len(axes)) for b in range(a)]
        return [_ring(self.centre, self.radius, axes[a], axes[b]) for a, b in pairs]


@dataclass(frozen=True)
class Cylinder:
    start: Array
    end: Array
    radius: float

    @property
    def length(self) -> float:
        return float(norms(self.end - self.start))

    @property
    def axis(self) -> Array:
        return (self.end - self.start) / self.length

    def _along_and_across(self, vectors: Array) -> tuple[Array, Array]:
        along = vectors @ self.axis
        return along, vectors - along[:, None] * self.axis

    def enters(self, starts: Array, ends: Array, margin: float) -> Array:
        along, across = self._along_and_across(starts - self.start)
        rise, drift = self._along_and_across(ends - starts)
        first, last = _slab(along, rise, margin, self.length - margin).clip(0, 1)
        return (first < last) & _comes_within(across, drift, self.radius - margin, first, last)

    def nearest(self, points: Array, margin: float) -> Array:
        along, across = self._along_and_across(points - self.start)
        along = along.clip(margin, self.length - margin)[:, None]
        return self.start + along * self.axis + _within(across, self.radius - margin)

    def extent(self, directions: Array) -> Array:
        ends = np.maximum(directions @ self.start, directions @ self.end)
        return ends + self.radius * norms(self._along_and_across(directions)[1])

    def outlines(self) -> list[Array]:
        u, v = np.linalg.svd(self.axis[None])[2][1:]
        rings = [_ring(centre, self.radius, u, v) for centre in (self.start, self.end)]
        return [*rings, *np.stack([ring[:-1:16] for ring in rings], axis=1)]


KeepOut = Box | Sphere | Cylinder


def distances(shape: KeepOut, starts: Array, ends: Array) -> Array:
    """Return how near each segment comes to the shape. The distance is convex along a segment, so
    a bisection on its slope finds the least."""
    changes = ends - starts
    points = starts + changes / 2
    for step in 0.5 ** np.arange(2, 42):
        slopes = dots(points - shape.nearest(points, 0.0), changes)
        points = points - step * np.sign(slopes)[:, None] * changes
    return norms(points - shape.nearest(points, 0.0))
