"""Polygons bound a plane region, which includes its boundary."""

import threading
from typing import Any

import numpy as np
import shapely

from trusstopo.arrays import Array, norms
from trusstopo.structure.keep_outs import Box

FEW_POCKETS = 16  # beyond this many, testing their boxes first no longer saves time

# A prepared geometry builds its index on first use, which is not safe from two threads.
_ONE_AT_A_TIME = threading.Lock()


def polygon_fault(corners: Array) -> str | None:
    """Return why these corners make no polygon, or None if they make one."""
    reason = shapely.is_valid_reason(shapely.Polygon(corners))
    if reason == "Valid Geometry":
        return None
    place = reason.partition("[")[2].rstrip("]").replace(" ", ", ")
    if shapely.convex_hull(shapely.MultiPoint(corners)).area == 0:
        return "encloses no area; its corners lie on one line"
    return f"crosses or touches itself at ({place}); list its corners in order around the edge"


class Polygons:
    def __init__(self, shape: Any, margin: float) -> None:
        self.shape = shape
        # Without this margin, rounding loses the bars along a sloping edge.
        self.padded = shape.buffer(margin, join_style="mitre")
        pockets = shapely.get_parts(shape.convex_hull.difference(self.padded))
        boxes = shapely.bounds(pockets[~shapely.is_empty(pockets)])
        self.pockets = [Box(box[:2], box[2:]) for box in boxes]

    @classmethod
    def from_cells(cls, triangles: Array, margin: float) -> "Polygons":
        pieces = shapely.polygons(triangles)
        union = shapely.union_all(pieces[shapely.area(pieces) > 0])
        return cls(union.simplify(1e-6 * margin), margin)

    @classmethod
    def from_outline(cls, outline: Any, holes: list[Array], margin: float) -> "Polygons":
        """Cut the holes out of an outline, which is a list of corners or a shape."""
        whole = outline if isinstance(outline, shapely.Geometry) else shapely.Polygon(outline)
        cut = shapely.union_all([shapely.Polygon(hole) for hole in holes])
        return cls(whole.difference(cut), margin)

    def contains(self, points: Array) -> Array:
        with _ONE_AT_A_TIME:
            shapely.prepare(self.padded)
            return shapely.intersects_xy(self.padded, points)

    def covers(self, starts: Array, ends: Array) -> Array:
        """Return whether each segment stays in the region, given that its ends lie in it."""
        doubtful = np.full(len(starts), len(self.pockets) > FEW_POCKETS)
        for pocket in self.pockets if len(self.pockets) <= FEW_POCKETS else []:
            doubtful |= pocket.enters(starts, ends, 0.0)
        inside = ~doubtful
        unsure = np.flatnonzero(doubtful)
        for share in (0.5, 0.25, 0.75):  # points are ten times cheaper to test than segments
            unsure = unsure[self.contains(starts[unsure] + share * (ends - starts)[unsure])]
        segments = shapely.linestrings(np.stack([starts[unsure], ends[unsure]], axis=1))
        with _ONE_AT_A_TIME:
            inside[unsure] = shapely.covers(self.padded, segments)
        return inside

    def nearest_areas(self, points: Array) -> Array:
        """Return the area of the region that is nearer to each point than to any other."""
        from scipy.spatial import Voronoi

        low, high = np.reshape(self.shape.bounds, (2, 2))
        far = Box(low - 10 * (high - low).max(), high + 10 * (high - low).max())
        diagram = Voronoi(np.r_[points, far.outlines()[0][:4]])  # which closes every cell
        regions = [diagram.regions[k] for k in diagram.point_region[: len(points)]]
        owner = np.repeat(np.arange(len(points)), list(map(len, regions)))
        corners = shapely.multipoints(diagram.vertices[np.concatenate(regions)], indices=owner)
        return shapely.area(shapely.intersection(shapely.convex_hull(corners), self.shape))

    def outlines(self) -> list[Array]:
        """Return closed rings, each with the region on its left."""
        parts = [shapely.geometry.polygon.orient(p) for p in shapely.get_parts(self.shape)]
        return [shapely.get_coordinates(ring) for ring in shapely.get_rings(parts)]

    def facets(self) -> tuple[Array, Array]:
        """Return the ends and the inward normal of each edge of the boundary."""
        edges = np.concatenate([np.stack([r[:-1], r[1:]], axis=1) for r in self.outlines()])
        edges = edges[norms(edges[:, 1] - edges[:, 0]) > 0]
        along = edges[:, 1] - edges[:, 0]
        return edges, along[:, ::-1] * [-1, 1] / norms(along)[:, None]
