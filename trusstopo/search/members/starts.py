"""First layouts, each from a kind of start that suits the problem."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from trusstopo.arrays import norms
from trusstopo.search.design import starts
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.members.builder import Builder, subdivided
from trusstopo.search.members.cross_frames import cross_frames
from trusstopo.search.members.girders import fitted, girder, warren
from trusstopo.search.members.prisms import box_girder, mast
from trusstopo.structure.clashes import from_segments
from trusstopo.structure.truss import Truss

Kind = Callable[[Builder], None]
MOST_BARS = 2  # times those that edits may bring a layout to
MOST_CORNERS = 20  # of an outline that is followed; more are a curve's
SPACINGS = (0.1, 0.6)  # the range along it, over the model's size


def free(builder: Builder) -> None:
    """Take a start of the search over bars, with few of them, for a space that has no chord."""
    problem, rng = builder.problem, builder.rng
    kinds = starts.kinds_for(problem, None)
    fewest = problem.ground.axes * (problem.needed.sum() + 1)
    bars = int(min(fewest * rng.uniform(1, 2) + rng.exponential(6), problem.most_bars))
    starter = starts.Starter(problem, rng, None)
    layout = starter.start(kinds[rng.integers(len(kinds))], builder.layout.planes, bars)
    builder.layout = layout or builder.layout


def bare(builder: Builder) -> None:
    """Join the loads to the supports with no other joint, which may be all that it takes."""
    count = builder.problem.ground.axes
    on_walls = (builder.rng.permutation(wall)[:count] for wall in builder.walls)
    builder.joints(np.concatenate([builder.feet, *on_walls]))


def outline(builder: Builder) -> None:
    """Run chords along the edges of a plane domain and of what it keeps out."""
    problem, rng = builder.problem, builder.rng
    domain, space = problem.ground.domain, problem.space
    builder.joints(builder.feet)
    spacing = problem.ground.size * np.exp(rng.uniform(*np.log(SPACINGS)))
    lines = [line for line in domain.outlines() if len(line) <= MOST_CORNERS]
    for start, end in (ends for line in lines for ends in pairwise(line)):
        nodes = builder.layout.nodes
        points = np.vstack([start, nodes[from_segments(nodes, start, end) <= problem.gap], end])
        points = points[np.argsort(points @ (end - start))]
        points = points[np.r_[True, norms(np.diff(points, axis=0)) > problem.gap]]
        points = subdivided(points, spacing * rng.uniform(0.7, 1.4))
        is_inside = (points == points.clip(space.low[-1], space.high[-1])).all(axis=1)
        joints = builder.joints(points[is_inside & domain.contains(points)])
        builder.link(np.c_[joints[:-1], joints[1:]])


def kinds_for(problem: DesignProblem) -> tuple[Kind, ...]:
    """Return the kinds in the order and the proportions in which they are tried."""
    ground = problem.ground
    if problem.is_listed or not problem.needed.any():
        return (free,)
    if ground.axes == 3:
        kinds = (box_girder, mast, free, box_girder, mast, bare)
        return kinds if ground.domain.is_free else (cross_frames, *kinds, cross_frames)
    others = (free, bare) if ground.domain.is_free else (outline, free, outline, bare)
    girders = [girder] * (12 // len(others))
    return (warren, fitted, *(kind for other in others for kind in (*girders, other)))


def start(problem: DesignProblem, kind: Kind, rng: np.random.Generator) -> Truss | None:
    if problem.keeps_bars:
        return starts.given(problem, problem.planes)
    is_symmetric = rng.random() < problem.settings.symmetric_chance
    builder = Builder(problem, problem.likely_planes() if is_symmetric else problem.planes, rng)
    kind(builder)
    is_modest = len(builder.layout.bars) <= MOST_BARS * problem.most_bars
    return builder.finished() if is_modest else None
