"""Starts in space: straight legs that are laced to each other, as in a mast or a box girder."""

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.search.members.builder import Builder, subdivided

MAST_WIDTHS = (0.06, 0.25)  # the range at its foot, over its height
MAST_PANELS = (0.9, 2.8)  # over that width
GIRDER_DEPTHS = (0.04, 0.12)  # over its span
GIRDER_PANELS = (1.7, 2.8)  # over that depth
MOST_PANELS = 16


def _lace_ring(builder: Builder, legs: list[Array], axis: int) -> None:
    """Lace the legs that are neighbours around the axis."""
    across = np.delete([leg.mean(axis=0) for leg in legs], axis, axis=1)
    order = np.argsort(np.arctan2(*(across - across.mean(axis=0)).T)).tolist()
    builder.laced(legs, list(zip(order, order[1:] + order[:1])), [leg[:, axis] for leg in legs])


def _feet(builder: Builder, base: Array, axis: int, height: float) -> Array:
    """Stand on the given feet, or on a ring of three or four where the support is a range."""
    if not builder.walls:
        return base
    rng = builder.rng
    count = 4 if len(builder.layout.planes) > 1 else int(rng.choice([3, 3, 4]))
    angles = 2 * np.pi * np.arange(count) / count + np.pi / 4 * rng.integers(8)
    ring = np.c_[np.cos(angles), np.sin(angles)].round(12) @ np.delete(np.eye(3), axis, axis=0)
    low, high = base.min(axis=0), base.max(axis=0)
    return ((low + high + height * rng.uniform(*MAST_WIDTHS) * ring) / 2).clip(low, high)


def mast(builder: Builder) -> None:
    """Raise legs from the supports towards the furthest load."""
    problem, rng = builder.problem, builder.rng
    base = np.concatenate([builder.feet, *builder.walls])
    middle = (base.min(axis=0) + base.max(axis=0)) / 2
    axis = int(np.abs(builder.needed - middle).max(axis=0).argmax())
    rises = (builder.needed - middle)[:, axis]
    rise = rises[np.abs(rises).argmax()]
    heads = builder.needed[np.abs(rises - rise) <= problem.gap]
    feet = _feet(builder, base, axis, abs(rise))
    width = 2 * float(norms(feet - middle).mean())
    if len(feet) not in (3, 4) or not width:
        return
    if len(heads) >= len(feet):
        tops = heads[norms(feet[:, None] - heads).argmin(axis=1)]
    else:  # the legs meet at the head, or end in a ring below it
        taper = rng.uniform(0.15, 0.8) * (rng.random() < 0.7)
        tops = heads.mean(axis=0) + taper * (feet - middle)
        tops[:, axis] -= np.sign(rise) * taper * width * rng.uniform(0.5, 1.5)
    panels = int(np.clip(round(abs(rise) / width / rng.uniform(*MAST_PANELS)), 1, MOST_PANELS))
    crowding = rng.uniform(1, 1.3)  # towards the top
    stagger = rng.random() < 0.7
    legs = []
    for k, (foot, top) in enumerate(zip(feet, tops)):
        shift = stagger * (k % 2 / 2 if len(feet) == 4 else k / 3)
        steps = np.unique(np.r_[0, np.arange(1, panels + 1) - shift, panels]) / panels
        points = foot + (1 - (1 - steps) ** crowding)[:, None] * (top - foot)
        legs.append(points[np.argsort(points[:, axis])])
    _lace_ring(builder, legs, axis)


def _added_lines(builder: Builder, lines: Array, axis: int, depth: float) -> Array:
    """Return a point on each leg that makes a triangle or a box of these one or two."""
    space, rng = builder.problem.space, builder.rng
    sides = np.delete(np.eye(3), axis, axis=0)
    loads = np.abs(builder.problem.ground.loads).sum(axis=(0, 1))
    spreads = np.ptp(lines @ sides.T, axis=0) if len(lines) > 1 else -sides @ loads
    up, across = sides[np.argsort(spreads, kind="stable")]
    middle = lines.mean(axis=0, keepdims=True)
    rooms = np.r_[space.high[-1] - middle, middle - space.low[-1]] @ up
    up = up if rng.random() * rooms.sum() < rooms[0] else -up
    if len(lines) == 1:
        added = lines + depth * (up + np.outer([-0.5, 0.5], across))
    else:
        added = (lines if rng.random() < 0.4 else middle) + depth * up
    return added.clip(space.low[-1], space.high[-1])


def box_girder(builder: Builder) -> None:
    """Run legs through the lines of loads and supports, and add others to make three or four."""
    problem, rng = builder.problem, builder.rng
    points = np.r_[builder.needed, builder.feet]
    ends = [wall[norms(wall - points.mean(axis=0)).argmin()] for wall in builder.walls]
    extent = np.vstack([points, *ends])
    axis = int(np.ptp(extent, axis=0).argmax())
    way = np.eye(3)[axis]
    span = np.ptp(extent[:, axis])
    flat = points * (1 - way)
    lines = flat[np.unique((flat / problem.gap).round(), axis=0, return_index=True)[1]]
    places = builder.mirrored(extent[:, axis], axis)
    if len(lines) > 4 or len(places) < 2:
        return
    depth = span * rng.uniform(*GIRDER_DEPTHS)
    if len(lines) < 3:
        lines = np.r_[lines, _added_lines(builder, lines, axis, depth) * (1 - way)]
    places = subdivided(places[:, None], depth * rng.uniform(*GIRDER_PANELS))[:, 0]
    middles = np.r_[(places[:-1] + places[1:]) / 2, [end[axis] for end in ends]]
    legs = []
    for line in lines:
        own = points[norms(flat - line) <= problem.gap, axis]
        is_staggered = len(own) <= 2 and rng.random() < 0.8
        stations = builder.mirrored(np.r_[middles, own], axis) if is_staggered else places
        legs.append(line + np.outer(stations, way))
    builder.joints(builder.feet)
    _lace_ring(builder, legs, axis)
