"""VTK's legacy and XML files share their types of cells, structured grids, and arrays as sets."""

from itertools import product
from pathlib import Path

import numpy as np

from trusstopo import limits
from trusstopo.arrays import Array, ranges
from trusstopo.errors import InputError
from trusstopo.io.read.meshes.contents import Cells, Contents, Kind, unreadable

POLYLINE, STRIP, POLYGON, PIXEL, VOXEL = 4, 6, 7, 8, 11
POLYDATA = (2, POLYLINE, POLYGON, STRIP)  # the types of its four lists, in the order of its cells
_TYPES = {
    Kind.POINTS: (0, 1, 2),
    Kind.LINE: (3, POLYLINE, 21, 35, 68, 75),
    Kind.TRIANGLE: (5, STRIP, 22, 34, 69, 76),
    Kind.POLYGON: (POLYGON,),
    Kind.QUAD: (PIXEL, 9, 23, 28, 30, 70, 77),
    Kind.TETRA: (10, 24, 71, 78),
    Kind.HEXAHEDRON: (VOXEL, 12, 25, 29, 33, 72, 79),
    Kind.WEDGE: (13, 26, 31, 32, 73, 80),
    Kind.PYRAMID: (14, 27, 37, 74, 81),
}
_NAMES = {
    15: "pentagonal prism",
    16: "hexagonal prism",
    36: "quadratic polygon",
    41: "convex point set",
    42: "polyhedron",
}


def typed(types: Array, offsets: Array, nodes: Array, path: Path) -> Cells:
    """Return cells whose kinds are VTK's type codes. `offsets` are the ends of the cells."""
    sizes = np.diff(offsets, prepend=0)
    if len(types) != len(sizes) or sizes.min(initial=0) < 0 or sizes.sum() != len(nodes):
        raise unreadable(path, "its lists of cells do not fit each other")
    return Cells(types, sizes, nodes)


def grid_cells(counts: Array, path: Path) -> Cells:
    """Return the cells of a structured grid, in which x varies fastest."""
    points = int(np.abs(counts).prod(dtype=float))
    limits.at_most(points, limits.NODES, "nodes", f"coarsen {path.name}")
    if counts.min() < 1:
        raise unreadable(path, "its grid has no points")
    index = np.arange(counts.prod()).reshape(counts[::-1]).squeeze()
    if not index.ndim:
        return Cells()
    sides = product((slice(None, -1), slice(1, None)), repeat=index.ndim)
    corners = np.column_stack([index[side].ravel() for side in sides])
    return Cells.block((3, PIXEL, VOXEL)[index.ndim - 1], corners)


def grid_points(axes: list[Array]) -> Array:
    return np.stack(np.meshgrid(*axes[::-1], indexing="ij")[::-1], axis=-1).reshape(-1, 3)


def _plain(cells: Cells, path: Path) -> tuple[Cells, Array]:
    """Convert VTK's types to kinds, and cut polylines and strips into pieces. Also return the cell
    that each piece came from."""
    types = cells.kinds
    kinds = np.full(len(types), -1)
    for kind, codes in _TYPES.items():
        kinds[np.isin(types, codes)] = kind
    if (kinds < 0).any():
        cell = kinds.argmin()
        name = _NAMES.get(types[cell], f"cell of VTK's type {types[cell]}")
        raise InputError(
            f"{path}: cell {cell + 1} is a {name}, which is not read; "
            "make tetrahedra or triangles of it"
        )
    widths = np.select([types == POLYLINE, types == STRIP], [2, 3], cells.sizes)
    owner, starts = ranges(cells.starts, (cells.sizes - widths + 1).clip(min=0))
    piece, slots = ranges(starts, widths[owner])
    # A pixel or voxel lists its corners row by row, and not round each face.
    place = slots - starts[piece]
    is_by_rows = np.isin(types, (PIXEL, VOXEL)) & (widths % 4 == 0)
    is_swapped = is_by_rows[owner][piece] & (place & 2 > 0)
    slots = np.where(is_swapped, starts[piece] + (place ^ 1), slots)
    return Cells(kinds[owner], widths[owner], cells.nodes[slots]), owner


def contents_of(
    path: Path, points: Array, cells: Cells, on_points: dict[str, Array], on_cells: dict[str, Array]
) -> Contents:
    """VTK has no sets, so an array of zeros and ones stands for one."""
    plain, owner = _plain(cells, path)
    contents = Contents(path, "VTK", points, plain, repeats_points=True)
    for arrays, count in ((on_points, len(points)), (on_cells, len(cells.kinds))):
        for name, values in arrays.items():
            if values.size != count or not np.isin(values, (0, 1)).all():
                contents.passed_over[f"the array {name}"] = 1
            elif arrays is on_points:
                contents.node_sets[name] = np.flatnonzero(values)
            else:
                contents.cell_sets[name] = np.flatnonzero(values[owner])
    return contents
