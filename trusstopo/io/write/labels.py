"""Place labels on a sheet so that none hides another. Lengths are in mm on the paper."""

from functools import cache

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from trusstopo.arrays import Array, norms
from trusstopo.structure.clashes import from_segments

POINT = 25.4 / 72
PADDING = 0.35
ALONG = np.array([0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82])  # where a mark may stand
AROUND = np.linspace(0, 2 * np.pi, 16, endpoint=False)
CLEAR = 3.0  # nothing is gained by standing further from other bars


@cache
def _letter_width(letter: str) -> float:
    font = FontProperties(family="DejaVu Sans", size=100)
    width = text_to_path.get_text_width_height_descent(f"|{letter}|", font, ismath=False)[0]
    width -= text_to_path.get_text_width_height_descent("||", font, ismath=False)[0]
    return max(width / 100, 1.0 * (ord(letter) > 0x2E7F))


def half_size(text: str, points: float) -> Array:
    """Return half the width and half the height of the box round a line of text."""
    return POINT * points * np.array([sum(map(_letter_width, text)), 1.1]) / 2 + PADDING


def clearances(places: Array, ends: Array) -> Array:
    """Return each place's distance from each bar, leaving out the bars that are seen end on."""
    ends = ends[norms(ends[:, 1] - ends[:, 0]) > 0]
    return from_segments(places[:, None], ends[:, 0], ends[:, 1])


class Sheet:
    """A sheet records the boxes that are taken, and finds free places for more."""

    def __init__(self) -> None:
        self.centres = np.zeros((0, 2))
        self.halves = np.zeros((0, 2))

    def take(self, centres: Array, half: Array) -> None:
        centres = np.atleast_2d(centres)
        self.centres = np.concatenate([self.centres, centres])
        self.halves = np.concatenate([self.halves, np.broadcast_to(half, centres.shape)])

    def _best(self, places: Array, half: Array, merits: Array) -> Array | None:
        gaps = np.abs(places[:, None] - self.centres) - half - self.halves
        hidden = gaps.max(axis=2).min(axis=1, initial=0.0) < 0
        if hidden.all():
            return None
        place = places[np.where(hidden, -np.inf, merits).argmax()]
        self.take(place, half)
        return place

    def on_bar(self, ends: Array, bar: int, half: Array, least: float, aside: bool) -> Array | None:
        """Take a place on the bar, or beside it if `aside`, and at least `least` from other bars so
        that it is clear whose label it is. `ends` has the ends of all bars."""
        start, end = ends[bar]
        if norms(end - start) < 2 * half[1]:
            return None
        places = start + ALONG[:, None] * (end - start)
        if aside:
            normal = (end - start)[::-1] * [1, -1] / norms(end - start)
            offset = normal * (np.abs(normal) @ half + 0.6)
            places = np.concatenate([places + offset, places - offset])
            least = max(least, float(norms(offset)))
        others = np.delete(ends, bar, axis=0)
        clear = clearances(places, others).min(axis=1, initial=max(CLEAR, least))
        merits = clear - np.resize(np.abs(ALONG - 0.5), len(places))
        plain = clear >= least
        return self._best(places[plain], half, merits[plain])

    def beside_joint(self, point: Array, joints: Array, ends: Array, half: Array) -> Array | None:
        """Take a place nearer to this joint than to any other, and as clear of bars as can be."""
        ring = np.column_stack([np.cos(AROUND), np.sin(AROUND)])
        places = np.concatenate([point + ring * (half + gap) * 1.2 for gap in (0.6, 1.6)])
        distances = norms(places - point)
        plain = (norms(places[:, None] - joints) < distances[:, None] + 1e-6).sum(axis=1) <= 1
        clear = clearances(places, ends).min(axis=1, initial=CLEAR)
        return self._best(places[plain], half, (clear - 0.8 * distances)[plain])
