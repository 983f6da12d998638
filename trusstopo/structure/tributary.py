"""Find the nodes on a line or an area, and the tributary length or area of each."""

from itertools import pairwise

import numpy as np

from trusstopo.arrays import Array, dots, in_space, norms
from trusstopo.errors import InputError

VERTICAL = 1e-6  # a face whose unit normal rises by less


def divided_line(corners: Array, parts: int) -> Array:
    """Return the points that cut each segment into equal parts, in order along the line."""
    shares = np.arange(parts)[:, None] / parts
    return np.vstack([*(a + shares * (b - a) for a, b in pairwise(corners)), corners[-1]])


def divided_polygon(corners: Array, parts: int) -> Array:
    """Return a grid on a triangle or a quadrilateral, with each side cut into equal parts."""
    s, t = np.indices((parts + 1, parts + 1)).reshape(2, -1, 1) / parts
    if len(corners) == 3:
        a, b, c = corners
        return (a + s * (b - a) + t * (c - a))[(s + t < 1 + 0.5 / parts)[:, 0]]
    if len(corners) != 4:
        raise InputError(
            "divisions needs a polygon of 3 or 4 corners; split it, or use nodes.extra"
        )
    a, b, c, d = corners
    return a + s * (b - a) + t * (d - a) + s * t * (a - b + c - d)


def along_line(corners: Array, nodes: Array, margin: float) -> tuple[Array, Array]:
    """Return the nodes on a polyline in order, and their places: k + s for the share s of segment
    k. A node that the line visits twice is listed twice."""
    found, places = [], []
    for k, (a, b) in enumerate(pairwise(corners)):
        share = ((nodes - a) @ (b - a) / dots(b - a, b - a)).clip(0, 1)
        on = np.flatnonzero(norms(nodes - a - share[:, None] * (b - a)) <= margin)
        on = on[np.argsort(share[on])]
        found.append(on)
        places.append(k + share[on])
    visits = np.concatenate(found)
    fresh = np.diff(visits, prepend=-1) != 0
    return visits[fresh], np.concatenate(places)[fresh]


def line_shares(corners: Array, places: Array, projected: bool) -> Array:
    """Return each node's tributary length, which reaches halfway to its neighbours."""
    segments = np.diff(corners[:, :-1] if projected else corners, axis=0)
    distances = np.interp(places, np.arange(len(corners)), np.r_[0, np.cumsum(norms(segments))])
    halves = np.diff(distances) / 2
    return np.r_[halves, 0] + np.r_[0, halves]


def _upward(normals: Array, sizes: Array) -> Array:
    """Return vectors of these sizes along the normals, on the side of the upper faces."""
    heights = normals[:, -1]
    if not (np.abs(heights) > VERTICAL * np.maximum(norms(normals), sizes)).all():
        raise InputError(
            "a part of it is vertical, and has no upper face for a pressure; "
            "give the load there as a vector, with per_length or per_area"
        )
    return normals * (np.sign(heights) * sizes / norms(normals))[:, None]


def line_normals(corners: Array, places: Array) -> Array:
    """Return each node's tributary length as a vector along the upward normal. In space, that is
    the normal in the vertical plane of each segment."""
    segments = np.diff(corners, axis=0)
    lengths = norms(segments)
    up = np.eye(corners.shape[1])[-1]
    directions = segments / lengths[:, None]
    normals = _upward(up * lengths[:, None] - directions * segments[:, -1:], lengths)
    totals = np.r_[[0 * up], np.cumsum(normals, axis=0)]
    reached = np.array([np.interp(places, np.arange(len(corners)), column) for column in totals.T])
    halves = np.diff(reached).T / 2
    return np.r_[halves, [0 * up]] + np.r_[[0 * up], halves]


def _area_vectors(nodes: Array, faces: Array) -> Array:
    corners = in_space(nodes)[faces]
    arms = corners - corners[:, :1]
    return np.cross(arms, np.roll(arms, -1, axis=1)).sum(axis=1) / 2


def face_normals(nodes: Array, faces: list[Array]) -> Array:
    """Return each node's tributary area in space, as a vector along the upward normals."""
    shares = np.zeros(nodes.shape)
    for block in faces:
        vectors = _area_vectors(nodes, block)
        np.add.at(shares, block, _upward(vectors, norms(vectors))[:, None] / block.shape[1])
    return shares


def face_shares(nodes: Array, faces: list[Array], projected: bool) -> Array:
    """Return each node's tributary area, with each face shared equally among its corners."""
    shares = np.zeros(len(nodes))
    for block in faces:
        vectors = _area_vectors(nodes, block)
        areas = np.abs(vectors[:, nodes.shape[1] - 1]) if projected else norms(vectors)
        np.add.at(shares, block, areas[:, None] / block.shape[1])
    return shares


class Patch:
    """A patch is a flat polygon, in two dimensions or in space."""

    def __init__(self, corners: Array, margin: float) -> None:
        from trusstopo.structure.polygons import Polygons, polygon_fault

        self.origin = corners[0]
        self.margin = margin
        self.axes = np.linalg.svd(in_space(corners - self.origin))[2]
        flat, heights = self._in_plane(corners)
        if heights.max() > margin:
            raise InputError("the polygon is not flat; split it into triangles")
        if fault := polygon_fault(flat):
            raise InputError(f"the polygon {fault.partition(' at (')[0]}; check its corners")
        self.region = Polygons.from_outline(flat, [], margin)

    def _in_plane(self, points: Array) -> tuple[Array, Array]:
        local = in_space(points - self.origin) @ self.axes.T
        return local[:, :2], np.abs(local[:, 2])

    def holds(self, nodes: Array) -> Array:
        flat, heights = self._in_plane(nodes)
        near = np.flatnonzero(heights <= self.margin)
        return near[self.region.contains(flat[near])]

    @property
    def centre(self) -> Array:
        flat = np.array(self.region.shape.centroid.coords[0])
        return self.origin + (flat @ self.axes[:2])[: len(self.origin)]

    @property
    def normal(self) -> Array:
        """This unit vector stands on the upper face."""
        return _upward(self.axes[2:], np.ones(1))[0]

    def shares(self, nodes: Array, projected: bool) -> Array:
        """Return the area of the part of the polygon that is nearest to each of these nodes."""
        slope = abs(self.axes[2, len(self.origin) - 1]) if projected else 1.0
        return slope * self.region.nearest_areas(self._in_plane(nodes)[0])
