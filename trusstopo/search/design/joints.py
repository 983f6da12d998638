"""Putting new joints into a layout, where its problem allows them."""

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.search.design import topology
from trusstopo.search.design.problem import DesignProblem
from trusstopo.structure.symmetry import reflect
from trusstopo.structure.truss import Truss


def _inside(problem: DesignProblem, point: Array) -> bool:
    space = problem.space
    margin = problem.ground.domain.margin
    in_hull = (space.hull[:, :-1] @ point >= space.hull[:, -1] - margin).all()
    return bool(in_hull and problem.ground.domain.contains(point[None])[0])


def placed(
    problem: DesignProblem, layout: Truss, point: Array, spacing: float, source: int = -1
) -> Truss | None:
    """Add a joint at or near this point, followed by its images, with no bars to them. Within the
    `spacing` it goes onto a plane of symmetry, and is refused beside another joint."""
    ground = problem.ground
    point = point.clip(problem.space.low[source], problem.space.high[source])
    for axis, position in layout.planes:
        on_plane = problem.space.low[source, axis] <= position <= problem.space.high[source, axis]
        if on_plane and abs(point[axis] - position) < spacing / 2:
            point[axis] = position
    if problem.on_nodes or not _inside(problem, point):
        node = int(problem.tree.query(point)[1])
        point = ground.nodes[node]
        source = node if problem.on_nodes or source >= 0 else source
        if source in layout.source[layout.source >= 0] or not _inside(problem, point):
            return None
    points = point[None]
    sources = np.array([source])
    for axis, position in layout.planes:
        if abs(point[axis] - position) > ground.domain.margin:
            images = problem.tree.query(reflect(ground.nodes[sources], axis, position))[1]
            sources = np.concatenate([sources, np.where(sources < 0, -1, images)])
            points = np.concatenate([points, reflect(points, axis, position)])
    if problem.on_nodes:
        points = ground.nodes[sources]
    elif source >= 0:
        points = points.clip(problem.space.low[sources], problem.space.high[sources])
    crowded = norms(layout.nodes - point).min(initial=np.inf) < max(spacing, problem.gap)
    return None if crowded else topology.with_joints(layout, points, sources)
