"""First layouts, each from a kind of start that suits the problem."""

from collections.abc import Callable

import numpy as np

from trusstopo.search.design import starts
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.members.builder import Builder
from trusstopo.search.members.frames import cross_frames
from trusstopo.search.members.girders import frame, girder, warren
from trusstopo.search.members.prisms import box_girder, mast
from trusstopo.structure.truss import Truss

Kind = Callable[[Builder], None]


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
    rng = builder.rng
    count = builder.problem.ground.axes
    builder.joints(
        np.concatenate([builder.feet, *(rng.permutation(wall)[:count] for wall in builder.walls)])
    )


def kinds_for(problem: DesignProblem) -> tuple[Kind, ...]:
    ground = problem.ground
    if problem.is_listed or not problem.needed.any():
        return (free,)
    if ground.axes == 3:
        prisms = (box_girder, mast, box_girder, mast, free, bare)
        return (
            prisms
            if ground.domain.is_free
            else (cross_frames, *prisms[:3], cross_frames, *prisms[3:])
        )
    others = (free, bare) if ground.domain.is_free else (frame, free, frame, bare)
    mixed = (kind for other in others for kind in (*[girder] * (12 // len(others)), other))
    return (warren, *mixed)


def start(problem: DesignProblem, kind: Kind, rng: np.random.Generator) -> Truss | None:
    if problem.keeps_bars:
        return starts.given(problem, problem.planes)
    is_symmetric = rng.random() < problem.settings.symmetric_chance
    builder = Builder(problem, problem.likely_planes() if is_symmetric else problem.planes, rng)
    kind(builder)
    return builder.finished()
