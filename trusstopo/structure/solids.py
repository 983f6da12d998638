"""A mesh gives a region of space: its tetrahedra, its triangles, or what those enclose."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import ConvexHull

from trusstopo.arrays import Array, dots, norms, ranges
from trusstopo.errors import InputError

BATCH = 1 << 20  # entries of a segments × cells table that are held at once
SURE = 10  # margins, beyond which rounding does not matter
_FACES = np.array([[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]])  # face k lies opposite corner k
_SIDES = np.array([[0, 1], [1, 2], [2, 0]])
_RAY = np.array([0.3183098862, 0.4342944819, 0.8427007929])  # along no likely edge or face
_ACROSS = np.linalg.svd(_RAY[None])[2][1:].T
_ROWS, _COLUMNS = np.triu_indices(3)


def _unit(vectors: Array) -> Array:
    return vectors / (norms(vectors)[..., None] + 1e-300)


def _normals(triangles: Array) -> Array:
    a, b, c = np.moveaxis(triangles, -2, 0)
    return _unit(np.cross(b - a, c - a))


def _side_planes(triangles: Array) -> tuple[Array, Array]:
    """Return the inward normals and offsets of the planes that stand on a triangle's sides."""
    sides = np.roll(triangles, -1, axis=1) - triangles
    inward = _unit(np.cross(_normals(triangles)[:, None], sides))
    return inward, dots(inward, triangles)


def _batches(count: int, width: int) -> Iterator[slice]:
    step = max(1, BATCH // max(width, 1))
    return (slice(first, first + step) for first in range(0, count, step))


def _creases(points: Array, triangles: Array, normals: Array) -> list[Array]:
    """Return the edges where the surface ends or folds, for a drawing."""
    sides = np.sort(triangles[:, _SIDES]).reshape(-1, 2)
    edges, first, which = np.unique(sides, axis=0, return_index=True, return_inverse=True)
    last = np.zeros(len(edges), int)
    np.maximum.at(last, which.ravel(), np.arange(len(which)))
    folded = np.abs(dots(normals[first // 3], normals[last // 3])) < 0.8
    return list(points[edges[folded | (first == last)]])


class _BoundingSpheres:
    """These are the triangles' bounding spheres. The squared distance of a centre from a line is
    quadratic in the centre, so one matrix product tests many lines against all of them."""

    def __init__(self, triangles: Array, margin: float) -> None:
        self.centres = triangles.mean(axis=1)
        self.radii = norms(triangles - self.centres[:, None]).max(axis=1) + margin
        self.origin = self.centres[:1].sum(axis=0)
        c = self.centres - self.origin
        self.powers = np.c_[c[:, _ROWS] * c[:, _COLUMNS], c, np.ones(len(c))].T.copy()

    def met_by(self, starts: Array, ends: Array) -> tuple[Array, Array]:
        """Return the pairs (segment, sphere) where the segment's line passes through the sphere."""
        way = _unit(ends - starts)
        foot = starts - self.origin
        foot -= dots(foot, way)[:, None] * way
        squares = np.where(_ROWS == _COLUMNS, 1, 0) - way[:, _ROWS] * way[:, _COLUMNS]
        factors = np.c_[squares * np.where(_ROWS == _COLUMNS, 1, 2), -2 * foot, dots(foot, foot)]
        width = len(self.radii)
        places = [
            part.start * width + np.flatnonzero(factors[part] @ self.powers <= self.radii**2)
            for part in _batches(len(starts), 16 * width)  # small enough for the cache
        ]
        return np.divmod(np.concatenate(places), width)


class _ConvexCells:
    """Each cell is a set of half-spaces, normal·x ≥ offset. Bins speed up the search for points."""

    def __init__(self, corners: Array, normals: Array, offsets: Array, margin: float) -> None:
        self.normals = normals
        self.offsets = offsets - margin
        self.margin = margin
        low = corners.min(axis=1) - margin
        high = corners.max(axis=1) + margin
        self.origin = low.min(axis=0)
        self.pitch = max(np.median(high - low) / 2, (high.max(axis=0) - self.origin).max() / 100)
        first, last = self._bin(low), self._bin(high)
        self.shape = last.max(axis=0) + 1
        spans = last - first + 1
        cell, k = ranges(np.zeros(len(spans), int), spans.prod(axis=1))
        span = spans[cell]
        steps = np.c_[k // (span[:, 1] * span[:, 2]), k // span[:, 2] % span[:, 1], k % span[:, 2]]
        bins = np.ravel_multi_index(tuple((first[cell] + steps).T), self.shape)
        self.cells_by_bin = cell[np.argsort(bins, kind="stable")]
        self.counts = np.bincount(bins, minlength=self.shape.prod())
        self.starts = np.cumsum(self.counts) - self.counts

    def _bin(self, points: Array) -> Array:
        return np.floor((points - self.origin) / self.pitch).astype(np.int64)

    def contains(self, points: Array) -> Array:
        inside = np.zeros(len(points), bool)
        for part in _batches(len(points), 32):
            bins = np.ravel_multi_index(tuple(self._bin(points[part]).T), self.shape, mode="clip")
            point, slot = ranges(self.starts[bins], self.counts[bins])
            cell = self.cells_by_bin[slot]
            heights = dots(self.normals[cell], points[part][point, None]) - self.offsets[cell]
            inside[part][point[(heights >= 0).all(axis=1)]] = True
        return inside


class _Bounded:
    """A solid is known by its boundary triangles. Those that are not on its convex hull are its
    walls. A subclass says which points are inside."""

    margin: float

    def contains(self, points: Array) -> Array:
        raise NotImplementedError

    def _set_boundary(self, points: Array, boundary: Array, inward: Array) -> None:
        if len(boundary) < 4:
            raise InputError("its cells or faces bound no volume")
        self.points = points
        self.boundary = boundary
        self.inward = inward
        # A segment between two points of the solid cannot leave through its convex hull.
        rim = points[np.unique(boundary)]
        rim = rim[ConvexHull(rim, qhull_options="QJ").vertices]
        levels = dots(inward, points[boundary[:, 0]])
        lowest = [(rim @ inward[p].T).min(axis=0) for p in _batches(len(levels), len(rim))]
        hollow = np.concatenate(lowest) < levels - self.margin
        corners = points[boundary[hollow]]
        self.walls = inward[hollow], levels[hollow]
        self.wall_sides = _side_planes(corners)
        self.wall_spheres = _BoundingSpheres(corners, SURE * self.margin)

    def _pieces_inside(self, a: Array, b: Array, segment: Array, t: Array) -> Array:
        """Cut segments at the shares `t`, and return whether each one's pieces are all inside."""
        cut = np.unique(segment)
        segment = np.r_[segment, cut, cut]
        t = np.r_[t, np.zeros(len(cut)), np.ones(len(cut))]
        order = np.lexsort((t, segment))
        t = t[order]
        piece = np.flatnonzero(np.diff(t) > 1e-9)
        segment = segment[order][piece]
        middle = (t[piece] + t[piece + 1]) / 2
        outside = ~self.contains(a[segment] + middle[:, None] * (b - a)[segment])
        return np.bincount(segment[outside], minlength=len(a)) == 0

    def _covers(self, a: Array, b: Array) -> Array:
        normals, levels = self.walls
        sides, offsets = self.wall_sides
        spheres = self.wall_spheres
        sure = SURE * self.margin
        segment, wall = spheres.met_by(a, b)
        ends = np.array([a[segment], b[segment]])
        heights = dots(ends, normals[wall]) - levels[wall]
        near = norms(ends - spheres.centres[wall]) <= spheres.radii[wall]
        touching = (np.abs(heights) <= sure) & near
        # With a wall at each end, a segment may span a hollow and cross nothing.
        spanning = np.intersect1d(segment[touching[0]], segment[touching[1]])
        crossing = (heights.prod(axis=0) < 0) & (np.ptp(heights, axis=0) > self.margin)
        segment, wall, heights = segment[crossing], wall[crossing], heights[:, crossing]
        t = heights[0] / (heights[0] - heights[1])
        point = a[segment] + t[:, None] * (b - a)[segment]
        depth = (dots(sides[wall], point[:, None]) - offsets[wall]).min(axis=1)
        inside = np.ones(len(a), bool)
        inside[segment[(depth > sure) & (np.abs(heights).min(axis=0) > sure)]] = False
        grazing = (depth >= -self.margin) & inside[segment]
        spanning = spanning[inside[spanning]]
        cuts = np.r_[segment[grazing], spanning], np.r_[t[grazing], np.zeros(len(spanning))]
        return inside & self._pieces_inside(a, b, *cuts)

    def covers(self, starts: Array, ends: Array) -> Array:
        """A segment that pierces a wall is outside. One that only touches walls is cut there."""
        inside = np.ones(len(starts), bool)
        if not len(self.walls[1]):
            return inside
        for part in _batches(len(starts), 64):
            inside[part] = self._covers(starts[part], ends[part])
        return inside

    def outlines(self) -> list[Array]:
        return _creases(self.points, self.boundary, self.inward)

    def facets(self) -> tuple[Array, Array]:
        return self.points[self.boundary], self.inward


class Solid(_ConvexCells, _Bounded):
    def __init__(self, points: Array, tetrahedra: Array, margin: float) -> None:
        corners = points[tetrahedra]
        normals = _normals(corners[:, _FACES])
        heights = dots(normals, corners - corners[:, _FACES[:, 0]])
        solid = np.abs(heights).min(axis=1) > 1e-6 * margin
        if not solid.any():
            raise InputError("its solid cells have no volume")
        corners = corners[solid]
        normals = (normals * np.sign(heights)[..., None])[solid]
        super().__init__(corners, normals, dots(normals, corners[:, _FACES[:, 0]]), margin)
        faces = tetrahedra[solid][:, _FACES].reshape(-1, 3)
        _, first, count = np.unique(np.sort(faces), axis=0, return_index=True, return_counts=True)
        unshared = first[count == 1]
        faces = faces[unshared]
        inward = normals.reshape(-1, 3)[unshared]
        # Neighbours that split a shared quadrilateral differently leave unshared faces inside.
        outer = ~self.contains(points[faces].mean(axis=1) - 10 * margin * inward)
        self._set_boundary(points, faces[outer], inward[outer])


class Shell(_ConvexCells):
    """In this surface, the `alternatives` are triangles that cut warped faces the other way."""

    def __init__(
        self, points: Array, triangles: Array, margin: float, alternatives: Array | None = None
    ) -> None:
        self.points = points
        self.triangles = triangles[norms(_normals(points[triangles])) > 0.5]
        if not len(self.triangles):
            raise InputError("its faces have no area")
        cells = self.triangles if alternatives is None else np.r_[self.triangles, alternatives]
        corners = points[cells]
        normal = _normals(corners)[:, None]
        level = dots(normal, corners[:, :1])
        sides, offsets = _side_planes(corners)
        normals = np.hstack([normal, -normal, sides])
        super().__init__(corners, normals, np.hstack([level, -level, offsets]), margin)

    def covers(self, starts: Array, ends: Array) -> Array:
        """A segment is inside if the triangles in whose plane it lies cover it without a gap."""
        inside = np.zeros(len(starts), bool)
        unsure = np.flatnonzero(self.contains((starts + ends) / 2))
        normals = self.normals[:, 0]
        levels = self.offsets[:, 0] + self.margin
        for part in _batches(len(unsure), len(levels)):
            a, b = starts[unsure[part]], ends[unsure[part]]
            away = np.maximum(np.abs(a @ normals.T - levels), np.abs(b @ normals.T - levels))
            segment, cell = np.nonzero(away <= self.margin)
            height = dots(self.normals[cell, 2:], a[segment, None]) - self.offsets[cell, 2:]
            climb = dots(self.normals[cell, 2:], (b - a)[segment, None])
            crossing = -height / np.where(climb == 0, 1e-100, climb)
            first = np.where(climb >= 0, crossing, 0).max(axis=1).clip(min=0)
            last = np.where(climb < 0, crossing, 1).min(axis=1).clip(max=1)
            # Segment k occupies [2k, 2k + 1], so that one running maximum serves them all.
            first, last = (np.array([first, last]) + 2 * segment)[:, first < last]
            order = np.argsort(first)
            first = first[order]
            last = np.maximum.accumulate(last[order])
            covered = last - np.maximum(first, np.r_[0.0, last[:-1]])
            inside[unsure[part]] = np.bincount((first // 2).astype(int), covered, len(a)) > 1 - 1e-8
        return inside

    def outlines(self) -> list[Array]:
        return _creases(self.points, self.triangles, self.normals[: len(self.triangles), 0])

    def facets(self) -> tuple[Array, Array]:
        """Return no facets, since a shell has no inside for a joint to move in."""
        return np.zeros((0, 3, 3)), np.zeros((0, 3))


class Enclosure(_Bounded):
    """A point is inside a closed surface if a ray from it crosses that an odd number of times."""

    def __init__(self, points: Array, triangles: Array, margin: float) -> None:
        import shapely

        self.margin = margin
        self.surface = Shell(points, triangles, margin)
        corners = points[self.surface.triangles]
        normals = _normals(corners)
        self.planes = normals, dots(normals, corners[:, 0])
        self.projections = shapely.STRtree(shapely.polygons(corners @ _ACROSS))
        probes = corners.mean(axis=1), SURE * margin * normals
        ahead = self._is_enclosed(np.add(*probes))
        is_boundary = ahead != self._is_enclosed(np.subtract(*probes))
        inward = normals * np.where(ahead, 1, -1)[:, None]
        self._set_boundary(points, self.surface.triangles[is_boundary], inward[is_boundary])

    def _is_enclosed(self, points: Array) -> Array:
        import shapely

        normals, levels = self.planes
        point, face = self.projections.query(shapely.points(points @ _ACROSS), "intersects")
        ahead = (levels[face] - dots(normals[face], points[point])) * (normals[face] @ _RAY) > 0
        return np.bincount(point[ahead], minlength=len(points)) % 2 == 1

    def contains(self, points: Array) -> Array:
        return self.surface.contains(points) | self._is_enclosed(points)


class SolidWithShell:
    """In a mesh of both solid cells and faces, a bar lies wholly in the one or in the other."""

    def __init__(self, solid: Solid, shell: Shell) -> None:
        self.parts = solid, shell

    def contains(self, points: Array) -> Array:
        return np.logical_or(*(part.contains(points) for part in self.parts))

    def covers(self, starts: Array, ends: Array) -> Array:
        inside = np.zeros(len(starts), bool)
        for part in self.parts:
            unsure = ~inside & part.contains(starts) & part.contains(ends)
            inside[unsure] = part.covers(starts[unsure], ends[unsure])
        return inside

    def outlines(self) -> list[Array]:
        return [line for part in self.parts for line in part.outlines()]

    def facets(self) -> tuple[Array, Array]:
        return self.parts[1].facets()
