"""A start in space for a domain that no prism fits, such as a half-through bridge's: one rigid
cross frame, repeated along the span, with a chord through each of its joints."""

import numpy as np

from trusstopo.analysis import dense
from trusstopo.arrays import Array, norms
from trusstopo.search.members.builder import Builder
from trusstopo.structure import clashes
from trusstopo.structure.symmetry import reflect
from trusstopo.structure.truss import lengths_and_directions

TRIES = 150  # of random cross frames
MOST_ADDED = 3  # joints, beside their mirror images
LEAST_ANGLE = 10.0


def _bars(builder: Builder, points: Array) -> Array | None:
    """Join the points of a cross frame, short bars first, and return those bars if it is rigid."""
    problem = builder.problem
    pairs = np.column_stack(np.triu_indices(len(points), 1))
    pairs = pairs[problem.ground.domain.covers(points[pairs[:, 0]], points[pairs[:, 1]])]
    pairs = pairs[np.argsort(lengths_and_directions(points, pairs)[0].round(9), kind="stable")]
    if len(pairs) < 2 * len(points) - 3:
        return None
    first, second, angles = clashes.joint_angles(points, pairs)
    is_narrow = angles < max(problem.form.least_angle, LEAST_ANGLE)
    clash = np.zeros((len(pairs), len(pairs)), bool)
    clash[first[is_narrow] // 2, second[is_narrow] // 2] = True
    clash[tuple(clashes.crossings(points, pairs, pairs, problem.gap).T)] = True
    is_kept = np.zeros(len(pairs), bool)
    for k in range(len(pairs)):
        is_kept[k] = not (clash[is_kept, k] | clash[k, is_kept]).any()
    bars = pairs[is_kept]
    equilibrium = np.zeros((len(bars), *points.shape))
    directions = lengths_and_directions(points, bars)[1]
    equilibrium[np.arange(len(bars))[:, None], bars] = directions[:, None] * [[-1], [1]]
    motions = len(dense.mechanisms(equilibrium.reshape(len(bars), -1).T))
    return bars if motions == len(points) + 3 else None  # out of its plane, and as a rigid body


def cross_frames(builder: Builder) -> None:
    """Repeat the frame that is deepest for its joints, among some made of the problem's nodes."""
    problem, rng = builder.problem, builder.rng
    ground = problem.ground
    given = np.r_[builder.needed, builder.feet]
    axis = int(np.ptp(given, axis=0).argmax())
    way = np.eye(3)[axis]
    places = builder.mirrored(given[:, axis], axis)
    middle = places[len(places) // 2]
    lines = given[np.abs(given[:, axis] - middle) <= problem.gap]
    nodes = np.unique(ground.nodes * (1 - way) + middle * way, axis=0)
    nodes = nodes[ground.domain.contains(nodes)]
    best, deepest = None, 0.0
    for _ in range(TRIES):
        added = rng.permutation(nodes)[: rng.integers(1, MOST_ADDED + 1)]
        for plane in builder.layout.planes:
            added = np.r_[added, reflect(added, *plane)] if plane[0] != axis else added
        points = np.r_[lines, added]
        firsts = np.argmax(norms(points[:, None] - points) <= problem.gap, axis=1)
        points = points[np.unique(firsts)]
        depth = np.delete(np.ptp(points, axis=0), axis).min() / len(points)
        if depth > deepest and (bars := _bars(builder, points)) is not None:
            best, deepest = (points, bars), depth
    builder.joints(builder.feet)
    if best is None:
        return
    points, bars = best
    joints = np.array([builder.joints(points + (place - middle) * way) for place in places])
    builder.link(joints[:, bars].reshape(-1, 2))
    builder.link(np.stack([joints[:-1], joints[1:]], axis=2).reshape(-1, 2))
