"""The deck of a plane girder: the chord that runs through the loaded joints.

A point here is a place along the girder's axis, and a height across it.
"""

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.search.clearance import hull_planes
from trusstopo.search.members.builder import Builder, subdivided
from trusstopo.search.members.holds import hold_points

EVERYWHERE = (-np.inf, np.inf)
ZIGZAG = 2.5  # times their range: the most that one line's heights rise and fall in all


def _on_main_line(points: Array) -> Array:
    """Where the loaded points zigzag between two lines, tell which are on that with more."""
    places, heights = points.T
    swings = np.abs(np.diff(heights[np.argsort(places, kind="stable")])).sum()
    if len(points) < 4 or swings <= ZIGZAG * np.ptp(heights):
        return np.ones(len(points), bool)
    planes = hull_planes(points)
    clearances = points @ planes[:, :2].T - planes[:, 2]
    from_top, from_bottom = (
        clearances[:, side * planes[:, 1] < -1e-9].min(axis=1, initial=np.inf) for side in (1, -1)
    )
    is_above, is_below = from_top <= from_bottom + 1e-9, from_bottom <= from_top + 1e-9
    return is_above if is_above.sum() >= is_below.sum() else is_below


class Deck:
    """It takes the loads and feet whose x is `within` a range. `feet` are those beside it, and
    `hung` the loaded joints of a second line, such as a ceiling's."""

    def __init__(self, builder: Builder, within: tuple[float, float] = EVERYWHERE) -> None:
        self.builder = builder
        self.gap = builder.problem.gap
        loaded, feet = (
            points[points[:, 0] == points[:, 0].clip(*within)]
            for points in (builder.needed, builder.feet)
        )
        nearest = [wall[norms(wall - loaded.mean(axis=0)).argmin()] for wall in builder.walls]
        held = np.vstack([feet, *nearest])
        is_line = len(loaded) > 2 and builder.rng.random() < 0.9
        self.axis = int(np.ptp(loaded if is_line else np.r_[loaded, held], axis=0).argmax())
        loaded, held = self.swapped(loaded), self.swapped(held)
        is_deck = _on_main_line(loaded)
        loaded, self.hung = loaded[is_deck], loaded[~is_deck]
        beyond = np.maximum(loaded[:, 0].min() - held[:, 0], held[:, 0] - loaded[:, 0].max())
        self.points = self.rising(np.r_[loaded, held[beyond > self.gap]])
        is_on = np.abs(self.offsets(held)) <= self.gap
        self.points = self.rising(np.r_[self.points, held[is_on]])
        self.feet = held[: len(feet)][~is_on[: len(feet)]]
        self.walls = held[len(feet) :, 0]
        self.ends = self.points[[0, -1], 0]
        spans = np.diff(np.r_[self.ends[0], np.sort(held[:, 0]), self.ends[1]])
        self.span = max(3 * spans[0], *spans, 3 * spans[-1])  # a cantilever counts thrice
        self.is_cantilever = self.span > spans.max()
        self.centre = held[:, 0].mean() if self.is_cantilever else self.ends.mean()

    def swapped(self, points: Array) -> Array:
        """Turn the world's coordinates into places and heights, or back."""
        return points[:, [self.axis, 1 - self.axis]]

    def rising(self, points: Array) -> Array:
        """Sort points by their places, and keep one at each."""
        points = points[np.argsort(points[:, 0], kind="stable")]
        return points[np.diff(points[:, 0], prepend=-np.inf) > self.gap]

    def heights(self, places: Array) -> Array:
        return np.interp(places, *self.points.T)

    def offsets(self, points: Array) -> Array:
        return points[:, 1] - self.heights(points[:, 0])

    def room(self, places: Array, side: int) -> Array:
        """Return how far the design space reaches from the deck, upwards for a `side` of 1."""
        points = self.swapped(np.c_[places, self.heights(places)])
        return self.builder.room(points, side * np.eye(2)[1 - self.axis])

    def holds(self, side: int) -> Array:
        """Return points on that side that a lateral support would hold."""
        tries = subdivided(self.points, np.ptp(self.ends) / 8)[1:-1] + [0, side * self.span / 12]
        points = self.swapped(hold_points(self.builder.problem.ground, self.swapped(tries)))
        is_along = points[:, 0] == points[:, 0].clip(*self.ends)
        return points[is_along & (side * self.offsets(points) > self.gap)]

    def corners(self) -> Array:
        """Return the places of the domain's corners, where a frame's legs could meet the girder."""
        regions = self.builder.problem.ground.domain.regions
        lines = [line for region in regions for line in region.outlines()]
        places = np.concatenate([self.points[:0], *lines])[:, self.axis]
        return places[(places > self.ends[0] + self.gap) & (places < self.ends[1] - self.gap)]
