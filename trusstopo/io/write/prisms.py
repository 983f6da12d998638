"""Model the bars as prisms of their sections' outlines, with the centroids on their axes."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from trusstopo.arrays import Array, in_space, norms
from trusstopo.io.write.outlines import outline, rings
from trusstopo.io.write.profiles import QUARTER_TURN, profiles, turned
from trusstopo.solution import Solution
from trusstopo.structure.domain import model_size
from trusstopo.structure.shapes import Dimensions

FAR = 8  # times the model's size: beyond that from the origin, single precision begins to tell
SIMILAR = 1e-3  # the share by which the proportions of bars that have one form may differ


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


def section_axes(solution: Solution) -> Array:
    """Return the directions of each section's x and y, and of its bar. An upright section has its
    y upwards, or in a plane truss's post to the right, whichever way the bar is numbered."""
    axes = bar_axes(solution)
    if solution.nodes.shape[1] == 2:
        right, up = axes[:, 1, :2].T
        axes[np.where(np.abs(up) > 1e-9, up, right) < 0, :2] *= -1
    is_turned = turned(solution)
    axes[is_turned, :2] = QUARTER_TURN @ axes[is_turned, :2]
    return axes


class Form(NamedTuple):
    """The bars of one form are all the same prism, each stretched and put in its place."""

    edges: list[Array]  # of the outline, for an area of 1
    bars: Array
    frames: Array  # (bars, 3, 3): what the prism's x, y and z become

    @property
    def reach(self) -> float:
        return norms(np.concatenate(self.edges)).max()

    @property
    def offsets(self) -> Array:
        """These are the outline's corners from each bar's axis, as (bars, corners, 3)."""
        return np.concatenate(self.edges) @ self.frames[:, :2]

    def solid(self, filled: bool = False) -> Any:
        from manifold3d import CrossSection

        section = CrossSection([edge[:-1] for edge in self.edges])
        is_tube = len(section.decompose()) < len(self.edges)
        return (section.hull() if filled and is_tube else section).extrude(1.0)

    def mesh(self) -> tuple[Array, Array]:
        """Return the prism's points and outward triangles."""
        mesh = self.solid().to_mesh64()
        return np.array(mesh.vert_properties)[:, :3], np.array(mesh.tri_verts, np.int64)


def forms(solution: Solution) -> Iterator[Form]:
    """Group the bars by shape and proportions, so that a whole family needs one outline."""
    sections = profiles(solution)
    scales = np.sqrt(solution.areas)
    sizes = sections.sizes / scales[:, None]
    frames = section_axes(solution) * np.c_[scales, scales, solution.lengths][:, :, None]
    keys = np.c_[sections.shapes, np.round(np.log(sizes + 1e-9) / SIMILAR)]
    form = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    for bars in np.split(np.argsort(form, kind="stable"), np.cumsum(np.bincount(form))[:-1]):
        figure = outline(sections.shapes[bars[0]], Dimensions(*sizes[bars[0]]), 1.0)
        yield Form(rings(figure), bars, frames[bars])


def breadths(solution: Solution) -> Array:
    """Return how broad each bar is in a plane truss's plane, or in space at its broadest."""
    found = np.zeros(len(solution.bars))
    for form in forms(solution):
        sides = np.ptp(np.concatenate(form.edges), axis=0) * norms(form.frames[:, :2])
        in_plane = np.where(turned(solution)[form.bars], *sides.T)
        found[form.bars] = in_plane if solution.nodes.shape[1] == 2 else sides.max(axis=1)
    return found


class Prisms(NamedTuple):
    points: Array
    triangles: Array  # facing outward
    nodes: Array  # at which each point is
    bars: Array  # to which each triangle belongs


def prisms(solution: Solution) -> Prisms:
    parts = []
    count = 0
    for form in forms(solution):
        corners, faces = form.mesh()
        ends = solution.bars[form.bars]
        points = in_space(solution.nodes)[ends[:, :1]] + corners @ form.frames
        triangles = faces + count + len(corners) * np.arange(len(ends))[:, None, None]
        nodes = ends[:, corners[:, 2].round().astype(int)].ravel()
        bars = form.bars.repeat(len(faces))
        parts.append((points.reshape(-1, 3), triangles.reshape(-1, 3), nodes, bars))
        count += len(nodes)
    return Prisms(*map(np.concatenate, zip(*parts)))
