"""Cut cells into triangles and tetrahedra."""

from itertools import pairwise

import numpy as np

from trusstopo.arrays import Array, dots, norms
from trusstopo.io.read.meshes.contents import Cells, Kind

FACES = (Kind.TRIANGLE, Kind.QUAD, Kind.POLYGON)
_TETRAHEDRA = {
    Kind.TETRA: [[0, 1, 2, 3]],
    Kind.PYRAMID: [[0, 1, 2, 4], [0, 2, 3, 4]],
    Kind.WEDGE: [[0, 1, 2, 3], [1, 2, 3, 4], [2, 3, 4, 5]],
    # Six tetrahedra share the diagonal from corner 0 to corner 6.
    Kind.HEXAHEDRON: [[0, a, b, 6] for a, b in pairwise([1, 2, 3, 7, 4, 5, 1])],
}
_QUADS = {
    Kind.PYRAMID: [[0, 1, 2, 3]],
    Kind.WEDGE: [[0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5]],
    Kind.HEXAHEDRON: [
        [0, 1, 2, 3],
        [4, 5, 6, 7],
        [0, 1, 5, 4],
        [1, 2, 6, 5],
        [2, 3, 7, 6],
        [3, 0, 4, 7],
    ],
}


def _picked(cells: Cells, table: dict[Kind, list[list[int]]]) -> Array:
    parts = [block[:, rows] for kind, rows in table.items() for block in cells.corners(kind)]
    return np.concatenate([np.zeros((0, 4), int), *(part.reshape(-1, 4) for part in parts)])


def without_repeats(cells: Array) -> Array:
    """Keep the first of the rows that have the same nodes in any order."""
    return cells[np.sort(np.unique(np.sort(cells), axis=0, return_index=True)[1])]


def face_blocks(cells: Cells) -> list[Array]:
    return [block for kind in FACES for block in cells.corners(kind)]


def _normals(points: Array, faces: Array) -> tuple[Array, Array]:
    """Return each face's normal, and whether the face is convex."""
    corners = points[faces] - points[faces[:, :1]]
    normals = np.cross(corners, np.roll(corners, -1, axis=1)).sum(axis=1)
    sides = np.roll(corners, -1, axis=1) - corners
    turns = dots(np.cross(sides, np.roll(sides, -1, axis=1)), normals[:, None])
    return normals, turns.min(axis=1) >= -1e-9 * dots(normals, normals)


def _concave(points: Array, face: Array, normal: Array) -> Array:
    from manifold3d import triangulate

    axis = np.abs(normal).argmax()
    across = np.array([axis + 1, axis + 2])[:: 1 if normal[axis] > 0 else -1] % 3
    return face[triangulate([points[face][:, across]])]


def triangles(points: Array, cells: Cells) -> Array:
    parts = [np.zeros((0, 3), int)]
    for faces in face_blocks(cells):
        normals, convex = _normals(points, faces)
        fan = [[0, k, k + 1] for k in range(1, faces.shape[1] - 1)]
        parts.append(faces[convex][:, fan].reshape(-1, 3))
        parts += [_concave(points, *pair) for pair in zip(faces[~convex], normals[~convex])]
    return np.concatenate(parts)


def tetrahedra(cells: Cells) -> Array:
    """Cells that lie on each other, as in a model of contact, count once."""
    return without_repeats(_picked(cells, _TETRAHEDRA))


def warped_quads(points: Array, cells: Cells, of_solids: bool, margin: float) -> Array:
    """Return the quadrilaterals whose diagonals miss each other, so that either way of cutting them
    loses one diagonal."""
    faces = [block for block in face_blocks(cells) if block.shape[1] == 4]
    quads = _picked(cells, _QUADS) if of_solids else np.concatenate([np.zeros((0, 4), int), *faces])
    normals, convex = _normals(points, quads)
    gaps = np.abs(dots(normals, points[quads[:, 1]] - points[quads[:, 0]]))
    quads = quads[convex & (gaps > margin / 2 * norms(normals))]
    return quads[np.unique(np.sort(quads), axis=0, return_index=True)[1]]


def open_edges(faces: Array) -> Array:
    """Return the edges at which a surface of triangles ends."""
    edges = np.sort(faces[:, [[0, 1], [1, 2], [2, 0]]]).reshape(-1, 2)
    edges, counts = np.unique(edges[edges[:, 0] != edges[:, 1]], axis=0, return_counts=True)
    return edges[counts % 2 == 1]
