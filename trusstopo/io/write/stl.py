"""Write STL files: of the separate bars, and of one fused body for printing."""

from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from trusstopo.arrays import Array, group_max, in_space, norms
from trusstopo.errors import OutputError
from trusstopo.io.write.outlines import SIDES
from trusstopo.io.write.prisms import forms, prisms, stl_origin
from trusstopo.io.write.tables import units_line
from trusstopo.solution import Solution
from trusstopo.structure.domain import model_size
from trusstopo.structure.ground import point_text

HEADER = 80  # bytes of free text
FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
THINNEST = 4e-4  # of the model's size: the least radius in the body
JOINT = 1.25  # the radius of a joint's ball over that of its widest bar
ASKEW = (11, 23, 37)  # degrees, so that no edge of a ball is in line with one of a bar
TOLERANCES = (2e-6, 1e-5, 3e-5)  # of the model's size, within which the body's points are merged


def _write(path: Path, solution: Solution, points: Array, triangles: Array) -> None:
    """Write a binary STL file. The `points` are measured from `stl_origin`."""
    corners = points[triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facets = np.zeros(len(triangles), FACET)
    facets["normal"] = normals / (norms(normals)[:, None] + 1e-300)
    facets["corners"] = corners
    origin = stl_origin(solution)
    notes = [f"Origin at {point_text(origin, 12)}"] if origin.any() else []
    if solution.units:
        notes.append(units_line(solution.units))
    header = "; ".join(notes or ["trusstopo"]).encode()[:HEADER].ljust(HEADER)
    path.write_bytes(header + len(facets).to_bytes(4, "little") + facets.tobytes())


def write_bars(solution: Solution, path: Path) -> None:
    points, triangles, *_ = prisms(solution)
    _write(path, solution, points - stl_origin(solution), triangles)


def _is_closed(points: Array, triangles: Array) -> bool:
    """Return whether a reader, which joins triangles by their rounded corners, finds it closed."""
    _, merged = np.unique(points.astype(np.float32), axis=0, return_inverse=True)
    corners = merged.ravel()[triangles]
    starts = corners.ravel().astype(np.int64)
    ends = np.roll(corners, 1, axis=1).ravel()
    edges = np.sort(starts * len(points) + ends)
    return bool((starts != ends).all() and (np.diff(edges) > 0).all())


def _without_voids(points: Array, triangles: Array) -> Array:
    """Where bars meet they can enclose a void, which is a shell of negative volume."""
    edges = (triangles.ravel(), np.roll(triangles, 1, axis=1).ravel())
    graph = coo_array((np.ones(triangles.size), edges), (len(points), len(points)))
    shells = connected_components(graph)[1][triangles[:, 0]]
    volumes = np.bincount(shells, np.linalg.det(points[triangles]))
    return triangles[volumes[shells] > 0]


def write_body(solution: Solution, path: Path) -> None:
    """Write the bars as one solid. Tubes are filled, since a print has no use for a bore."""
    from manifold3d import Manifold, OpType

    nodes = in_space(solution.nodes) - stl_origin(solution)
    size = model_size(nodes)
    radii = np.zeros(len(solution.bars))
    parts: list[Manifold] = []
    for form in forms(solution):
        reaches = form.reach * np.sqrt(solution.areas[form.bars])
        radii[form.bars] = np.maximum(reaches, THINNEST * size)
        frames = form.frames.copy()
        frames[:, :2] *= (radii[form.bars] / reaches)[:, None, None]
        places = np.dstack([frames.swapaxes(1, 2), nodes[solution.bars[form.bars, 0]]])
        parts += map(form.solid(filled=True).transform, places)
    balls = JOINT * group_max(radii.repeat(2), solution.bars.ravel(), len(nodes))
    ball = Manifold.sphere(1.0, SIDES).rotate(ASKEW)
    parts += [ball.scale([r] * 3).translate(node) for r, node in zip(balls, nodes) if r > 0]
    body = Manifold.batch_boolean(parts, OpType.Add)
    for tolerance in TOLERANCES:
        mesh = body.simplify(tolerance * size).to_mesh64()
        points = np.array(mesh.vert_properties)[:, :3]
        triangles = _without_voids(points, np.array(mesh.tri_verts, np.int64))
        if _is_closed(points, triangles):
            return _write(path, solution, points, triangles)
    raise OutputError("its bars are too crowded to make a closed solid; simplify the truss first")
