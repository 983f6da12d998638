"""Find where bars meet away from their joints, and the angles between bars at a joint."""

import numpy as np

from trusstopo.arrays import Array, dots, norms, ranges


def from_segments(points: Array, starts: Array, ends: Array) -> Array:
    """Return the distances of points from segments; the arguments broadcast."""
    along = ends - starts
    offsets = points - starts
    share = (dots(offsets, along) / dots(along, along)).clip(0, 1)
    return norms(offsets - share[..., None] * along)


def near_boxes(low: Array, high: Array, other_low: Array, other_high: Array, gap: float) -> Array:
    """Return whether each box comes within the gap of each other box."""
    near = np.ones((len(low), len(other_low)), bool)
    for axis in range(low.shape[1]):
        near &= low[:, axis, None] <= other_high[:, axis] + gap
        near &= high[:, axis, None] >= other_low[:, axis] - gap
    return near


def through_joints(nodes: Array, bars: Array, joints: Array, gap: float) -> Array:
    """Return rows (bar, joint) where the bar passes within the gap of a joint other than its ends.
    This also finds a bar that lies along another."""
    ends = nodes[bars]
    near = near_boxes(ends.min(axis=1), ends.max(axis=1), nodes[joints], nodes[joints], gap)
    near &= (bars[:, :1] != joints) & (bars[:, 1:] != joints)
    bar, joint = np.nonzero(near)
    hit = from_segments(nodes[joints[joint]], ends[bar, 0], ends[bar, 1]) <= gap
    return np.column_stack([bar[hit], joints[joint[hit]]])


def crossing_places(nodes: Array, bars: Array, others: Array, gap: float) -> tuple[Array, Array]:
    """Return the rows of `crossings`, and where each lies as a share of its two bars' lengths."""
    first = nodes[bars]
    second = nodes[others]
    low, high = first.min(axis=1), first.max(axis=1)
    near = near_boxes(low, high, second.min(axis=1), second.max(axis=1), gap)
    for end in (0, 1):
        near &= (bars[:, end, None] != others[:, 0]) & (bars[:, end, None] != others[:, 1])
    a, b = np.nonzero(near)
    u = first[a, 1] - first[a, 0]
    v = second[b, 1] - second[b, 0]
    w = second[b, 0] - first[a, 0]
    uu, uv, vv, wu, wv = dots(u, u), dots(u, v), dots(v, v), dots(w, u), dots(w, v)
    determinant = np.maximum(uu * vv - uv**2, 1e-14 * uu * vv)
    s = (wu * vv - wv * uv) / determinant
    t = (wu * uv - wv * uu) / determinant
    between = (s > 0) & (s < 1) & (t > 0) & (t < 1)
    hit = between & (norms(s[:, None] * u - t[:, None] * v - w) <= gap)
    return np.column_stack([a[hit], b[hit]]), np.column_stack([s[hit], t[hit]])


def crossings(nodes: Array, bars: Array, others: Array, gap: float) -> Array:
    """Return rows (bar, other) for bars that share no joint and pass within the gap of each other
    between their ends."""
    return crossing_places(nodes, bars, others, gap)[0]


def end_pairs(bars: Array) -> tuple[Array, Array]:
    """Return every pair of bar ends that share a joint; end k belongs to bar k // 2."""
    joint = bars.ravel()
    order = np.argsort(joint, kind="stable")
    degree = np.bincount(joint)
    first, slot = ranges((np.cumsum(degree) - degree)[joint], degree[joint])
    second = order[slot]
    return first[first < second], second[first < second]


def outward(nodes: Array, bars: Array) -> Array:
    """Return the direction in which each bar end leaves its joint."""
    spans = nodes[bars[:, ::-1].ravel()] - nodes[bars.ravel()]
    return spans / norms(spans)[:, None]


def joint_angles(nodes: Array, bars: Array) -> tuple[Array, Array, Array]:
    """Return the `end_pairs`, and the angle of each in degrees."""
    first, second = end_pairs(bars)
    ways = outward(nodes, bars)
    halves = np.arctan2(norms(ways[first] - ways[second]), norms(ways[first] + ways[second]))
    return first, second, np.degrees(2 * halves)
