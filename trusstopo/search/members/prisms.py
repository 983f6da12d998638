"""Starts in space: straight legs that are laced to each other, as in a mast or a box girder."""

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.search.members.builder import Builder, subdivided

MAST_WIDTHS = (0.06, 0.25)  # the range at its foot, over its height
GIRDER_DEPTHS = (0.04, 0.12)  # over its span
PANELS = (0.9, 2.8)  # over the width or depth


def _ring(legs: list[Array], axis: int) -> list[tuple[int, int]]:
    """Return the pairs of legs that are neighbours around the axis."""
    across = np.delete([leg.mean(axis=0) for leg in legs], axis, axis=1)
    order = np.argsort(np.arctan2(*(across - across.mean(axis=0)).T)).tolist()
    return list(zip(order, order[1:] + order[:1]))


def mast(builder: Builder) -> None:
    """Raise three or four legs from the supports towards the furthest load."""
    problem, rng = builder.problem, builder.rng
    base = np.concatenate([builder.feet, *builder.walls])
    middle = (base.min(axis=0) + base.max(axis=0)) / 2
    loaded = builder.needed
    axis = int(np.abs(loaded - middle).max(axis=0).argmax())
    heights = np.abs(loaded - middle)[:, axis]
    heads = loaded[heights > heights.max() - problem.gap]
    height = heights.max()
    across = np.delete(np.eye(3), axis, axis=0)
    count = 4 if len(builder.layout.planes) > 1 else int(rng.choice([3, 3, 4]))
    angles = 2 * np.pi * np.arange(count) / count + np.pi / 4 * rng.integers(8)
    ring = np.c_[np.cos(angles), np.sin(angles)].round(12) @ across
    feet = middle + height * rng.uniform(*MAST_WIDTHS) / 2 * ring
    feet = feet.clip(base.min(axis=0), base.max(axis=0)) if builder.walls else base
    width = 2 * norms(feet - middle).mean()
    if len(heads) >= len(feet):
        tops = heads[norms(feet[:, None] - heads).argmin(axis=1)]
    else:
        taper = rng.uniform(0.15, 0.8) * (rng.random() < 0.7)
        tops = heads.mean(axis=0) + taper * (feet - middle)
        tops[:, axis] -= (
            np.sign(heads[0, axis] - middle[axis]) * taper * width * rng.uniform(0.5, 1.5)
        )
    levels = max(1, round(height / width / rng.uniform(*PANELS)))
    crowding = rng.uniform(1, 1.3)
    is_staggered = rng.random() < 0.7
    legs = []
    for k, (foot, top) in enumerate(zip(feet, tops)):
        shift = 0.5 * (k % 2) if len(feet) == 4 else k / len(feet)
        steps = np.unique(np.r_[0, np.arange(1, levels + 1) - shift * is_staggered, levels])
        steps = steps[(steps == 0) | (steps == levels) | (steps < levels - 0.55) | (k % 2 == 1)]
        points = foot + (1 - (1 - steps / levels) ** crowding)[:, None] * (top - foot)
        legs.append(points[np.argsort(points[:, axis])])
    builder.laced(legs, _ring(legs, axis), axis)


def box_girder(builder: Builder) -> None:
    """Run legs through the lines of loads and supports, and add others to make three or four."""
    problem, rng = builder.problem, builder.rng
    space = problem.space
    points = np.r_[builder.needed, builder.feet]
    ends = [wall[norms(wall - points.mean(axis=0)).argmin()] for wall in builder.walls]
    extent = np.vstack([points, *ends])
    axis = int(np.ptp(extent, axis=0).argmax())
    way = np.eye(3)[axis]
    span = np.ptp(extent[:, axis])
    flat = points * (1 - way)
    firsts = np.unique((flat / problem.gap).round(), axis=0, return_index=True)[1]
    is_on = norms(flat[firsts, None] - flat) <= problem.gap
    lines = flat[firsts][np.argsort(-is_on.sum(axis=1), kind="stable")[:4]]
    depth = span * rng.uniform(*GIRDER_DEPTHS)
    sides = np.delete(np.eye(3), axis, axis=0)
    if len(lines) > 1:
        sides = sides[np.argsort(np.ptp(lines @ sides.T, axis=0))]
    else:
        sides = sides[np.argsort(-np.abs(sides @ problem.ground.loads.sum(axis=(0, 1))))]
    rooms = (
        np.array([space.high[-1] - lines.mean(axis=0), lines.mean(axis=0) - space.low[-1]])
        @ sides[0]
    )
    up = sides[0] * (1 if rng.random() * rooms.sum() < rooms[0] else -1)
    if len(lines) == 1:
        added = lines + depth * (up + np.outer([-0.5, 0.5], sides[1]))
    elif len(lines) == 2:
        added = (lines if rng.random() < 0.4 else lines.mean(axis=0)[None]) + depth * up
    else:
        added = lines[:0]
    added = (added + way * points[0]).clip(space.low[-1], space.high[-1]) * (1 - way)
    places = builder.mirrored(extent[:, axis], axis)
    places = subdivided(places[:, None], depth * rng.uniform(1.2, 2) * PANELS[1] / 2)[:, 0]
    walls = [end[axis] for end in ends]
    middles = builder.mirrored(np.r_[(places[:-1] + places[1:]) / 2, walls], axis)
    legs = []
    for k, line in enumerate(np.r_[lines, added]):
        own = points[norms(flat - line) <= problem.gap, axis]
        is_staggered = (k >= len(lines) or len(own) <= 2) and rng.random() < 0.8
        stations = builder.mirrored(np.r_[middles, own], axis) if is_staggered else places
        legs.append(line + np.outer(stations, way))
    builder.joints(builder.feet)
    builder.laced(legs, _ring(legs, axis), axis)
