"""Where the lateral supports are, for the joints that should go to them and stay there."""

import numpy as np

from trusstopo.arrays import Array, dots, norms
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.lateral_supports import KEY, bought_holds, holds_at
from trusstopo.structure.truss import Truss

PROBE = 1e-4  # of the model's size: a move by which a joint would leave its lateral support


def hold_points(ground: GroundStructure, near: Array) -> Array:
    """Return the points of the lateral supports, or of a line or a box those nearest to these."""
    found = [near[:0]]
    for support in ground.stated.get(KEY, ()):
        if support.points is not None:
            found.append(support.points)
        elif support.box is not None:
            found.append(near.clip(*support.box))
        elif support.line is not None:
            starts, ways = support.line[:-1], np.diff(support.line, axis=0)
            shares = (dots(near[:, None] - starts, ways) / dots(ways, ways)).clip(0, 1)
            found.append((starts + shares[..., None] * ways).reshape(-1, ground.axes))
    return np.concatenate(found)


def tracks_on_holds(layout: Truss, free: Array) -> tuple[Array, Array]:
    """Tell which joints could lose their lateral support by a move, and the way along an axis or a
    bar of their own in which they would not, if any. `free` projects on each joint's moves."""
    ground = layout.ground
    count, axes = layout.nodes.shape
    joints = np.r_[np.arange(count).repeat(axes), layout.bars.ravel()]
    ways = np.r_[np.tile(np.eye(axes), (count, 1)), layout.directions.repeat(2, axis=0)]
    steps = PROBE * ground.size * np.array([0, 1, -1])[:, None, None] * ways
    points = (layout.nodes[joints] + steps).reshape(-1, axes)
    holds = holds_at(ground, points, np.tile(layout.restraints.supported[joints], 3))
    held = holds.with_bought(np.tile(bought_holds(layout)[joints], 3))
    here, *moved = np.transpose(held).reshape(3, len(joints), 2)
    is_kept = (np.array(moved) >= here).all(axis=(0, 2))
    is_open = is_kept & (norms(np.einsum("kij,kj->ki", free[joints], ways) - ways) < 1e-7)
    tracks = np.zeros((count, axes))
    tracks[joints[is_open]] = ways[is_open]
    return np.bincount(joints, ~is_kept, count) > 0, tracks
