"""Linear limits on the joints that keep every bar in the domain while they move.

Each keep-out and each facet of a region's boundary is convex. Between it and a nearby bar stands a
plane, and if both ends of the bar stay on their side of that plane, the whole bar does. New planes
are found after each move, so a bar can work its way round an obstacle.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from trusstopo.arrays import Array, dots, norms
from trusstopo.structure.clashes import near_boxes
from trusstopo.structure.domain import Domain

Planes = tuple[Array, Array, Array]  # joints, normals and offsets: normal·x ≥ offset


def _separate(ends: Array, nearest: Callable[[Array], Array]) -> Array:
    """Find the direction from a convex shape to each segment's nearest point, by bisection."""
    start = ends[:, 0]
    along = ends[:, 1] - ends[:, 0]
    low, high = np.zeros(len(ends)), np.ones(len(ends))
    for _ in range(52):
        middle = (low + high) / 2
        point = start + middle[:, None] * along
        receding = dots(point - nearest(point), along) > 0
        low, high = np.where(receding, low, middle), np.where(receding, middle, high)
    away = point - nearest(point)
    return away / (norms(away)[:, None] + 1e-300)


def _on_facets(corners: Array, normals: Array, points: Array) -> Array:
    """Return the nearest point of each segment or triangle."""
    sides = np.roll(corners, -1, axis=1) - corners
    offsets = points[:, None] - corners
    feet = corners + (dots(offsets, sides) / dots(sides, sides)).clip(0, 1)[..., None] * sides
    nearest = feet[np.arange(len(points)), norms(feet - points[:, None]).argmin(axis=1)]
    if corners.shape[1] == 2:
        return nearest
    turns = dots(np.cross(sides, offsets), normals[:, None])
    over = turns.min(axis=1) * turns.max(axis=1) >= 0
    on_plane = points - dots(offsets[:, 0], normals)[:, None] * normals
    return np.where(over[:, None], on_plane, nearest)


def _facet_planes(corners: Array, inward: Array, ends: Array, step: Array, margin: float) -> Planes:
    low = ends.min(axis=1) - step[:, None]
    high = ends.max(axis=1) + step[:, None]
    bar, facet = np.nonzero(near_boxes(low, high, corners.min(axis=1), corners.max(axis=1), 0.0))
    corners = corners[facet]
    normals = inward[facet]
    behind = (dots(ends[bar] - corners[:, :1], normals[:, None]) < -margin).any(axis=1)
    if behind.any():
        # A facet that the bar touches is drawn back a little, to leave a direction between them.
        touched = corners[behind]
        inset = touched.mean(axis=1, keepdims=True) - touched
        inset *= (margin / 4 / norms(inset).max(axis=1))[:, None, None]
        drawn = touched + inset - margin / 4 * normals[behind, None]
        normals[behind] = _separate(ends[bar[behind]], partial(_on_facets, drawn, normals[behind]))
    return bar, normals, dots(corners, normals[:, None]).max(axis=1)


def _bar_planes(domain: Domain, ends: Array, step: Array) -> Iterator[Planes]:
    for shape in domain.keep_outs:
        normals = _separate(ends, partial(shape.nearest, margin=domain.margin / 4))
        yield np.arange(len(ends)), normals, shape.extent(normals)
    for region in domain.regions:
        yield _facet_planes(*region.facets(), ends, step, domain.margin)


def hull_planes(nodes: Array) -> Array:
    """Return rows (normal, offset) of the nodes' hull, which bounds a problem with no domain."""
    with suppress(QhullError):
        inward = ConvexHull(nodes).equations * np.r_[-np.ones(nodes.shape[1]), 1]
        return np.unique(inward.round(12), axis=0)
    return np.zeros((0, nodes.shape[1] + 1))


def planes(domain: Domain, hull: Array, nodes: Array, bars: Array, step: Array) -> Planes:
    """Return rows (joint, normal, clearance): a joint may move that far against the normal."""
    joint, row = np.indices((len(nodes), len(hull))).reshape(2, -1)
    found = [(joint, hull[row, :-1], hull[row, -1])]
    for bar, normals, offsets in _bar_planes(domain, nodes[bars], step[bars].max(axis=1)):
        found += [(bars[bar, end], normals, offsets) for end in (0, 1)]
    joint, normals, offsets = map(np.concatenate, zip(*found))
    clearance = (dots(nodes[joint], normals) - offsets).clip(min=0)
    near = np.flatnonzero(clearance < step[joint] * np.abs(normals).sum(axis=1))
    near = near[np.argsort(clearance[near], kind="stable")]
    keys = np.c_[joint, normals.round(7) + 0.0]
    tightest = near[np.unique(keys[near], axis=0, return_index=True)[1]]
    return joint[tightest], normals[tightest], clearance[tightest]
