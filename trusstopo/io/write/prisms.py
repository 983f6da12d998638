"""Model the bars as prisms with their true areas, hollow where their sections are."""

import numpy as np

from trusstopo.arrays import Array, in_space, norms
from trusstopo.io.write.profiles import profiles
from trusstopo.solution import Solution
from trusstopo.structure.domain import model_size

SIDES = 16
FAR = 8  # times the model's size: beyond that from the origin, single precision begins to tell
PINHOLE = 1e-3  # of its radius: the bore of a solid bar among tubes, so that all have one form


def stl_origin(solution: Solution) -> Array:
    """Return an STL file's origin: zero, or a round point near a truss that is far from zero."""
    nodes = in_space(solution.nodes)
    size = model_size(nodes)
    step = 10.0 ** np.floor(np.log10(size))
    return step * np.floor(nodes.min(axis=0) / step) * (np.abs(nodes).max() > FAR * size)


def bar_axes(solution: Solution) -> Array:
    """Return two directions across each bar and the one along it, as (bars, 3, 3). The first is
    horizontal, or for a plane truss normal to its plane."""
    ends = in_space(solution.nodes)[solution.bars]
    along = (ends[:, 1] - ends[:, 0]) / solution.lengths[:, None]
    first = np.cross([0.0, 0.0, 1.0], along)
    first[norms(first) < 1e-6] = [1.0, 0.0, 0.0]
    if solution.nodes.shape[1] == 2:
        first[:] = [0.0, 0.0, 1.0]
    second = np.cross(along, first)
    second /= norms(second)[:, None]
    return np.stack([np.cross(second, along), second, along], axis=1)


def _band(first: int, second: int, sides: int) -> Array:
    """Return the triangles between two rings of points."""
    here = np.arange(sides)
    after = (here + 1) % sides
    a = first * sides
    b = second * sides
    return np.r_[np.c_[a + here, a + after, b + after], np.c_[a + here, b + after, b + here]]


def prisms(solution: Solution) -> tuple[Array, Array]:
    """Return the points and the outward triangles. Each bar has an equal, consecutive share of
    both, and the first half of its points is at its first end."""
    sections = profiles(solution)
    sides = 4 if sections.square else SIDES
    unit = sides / 2 * np.sin(2 * np.pi / sides)  # the area of a polygon of radius 1
    outer = sections.widths**2 * (1 if sections.square else np.pi / 4) / unit
    radii = np.sqrt([outer])
    fan = np.arange(1, sides - 1)
    caps = np.r_[np.c_[0 * fan, fan + 1, fan], np.c_[0 * fan, fan, fan + 1] + sides]
    triangles = np.r_[_band(0, 1, sides), caps]
    if sections.hollow.any():
        radii = np.sqrt([outer, np.maximum(outer - solution.areas / unit, PINHOLE**2 * outer)])
        bands = [_band(*rings, sides) for rings in ((0, 2), (2, 3), (3, 1), (1, 0))]
        triangles = np.concatenate(bands)
    angles = 2 * np.pi * (np.arange(sides) + 0.5) / sides
    ring = np.c_[np.cos(angles), np.sin(angles)] @ bar_axes(solution)[:, :2]
    ends = in_space(solution.nodes)[solution.bars]
    points = ends[:, :, None, None] + (radii.T[:, :, None, None] * ring[:, None])[:, None]
    starts = points[0].size // 3 * np.arange(len(ends))
    return points.reshape(-1, 3), (triangles + starts[:, None, None]).reshape(-1, 3)
