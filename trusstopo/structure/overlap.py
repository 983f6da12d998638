"""Find the bars that pass through a third node."""

import numpy as np
from scipy.spatial import KDTree

from trusstopo.arrays import Array, distinct, dots, norms, ranges

BATCH = 1 << 19
MANY_NODES = 1000
NEIGHBOURS = 8  # about so many nodes are near each point that is tested
POINT_COST = 20  # of testing one such point, in bearings that are sorted
MOST_POINTS = 32  # on a bar of mean length, even if the nodes lie in tight clusters
_SKEW = np.array([0.6324555320, 0.7416198487, 0.2236067977])  # along no likely line of nodes


def on_lattice(lattice: Array, nodes: Array, bars: Array, least: float = 0.0) -> Array:
    """Return whether each bar passes through a node that leaves two pieces of the `least` length.
    The nodes must have whole-number coordinates, with none missing along the bars."""
    steps = np.zeros(len(bars), lattice.dtype)
    for axis in lattice.T:
        steps = np.gcd(steps, axis[bars[:, 0]] - axis[bars[:, 1]])
    if least == 0:
        return steps > 1
    step = norms(nodes[bars[:, 0]] - nodes[bars[:, 1]]) / steps
    return steps >= 2 * np.ceil(least / step)


def pairs_through(nodes: Array, point: Array, margin: float, least: float) -> Array:
    """Return the pairs of nodes on either side of a point, each at least `least` from it."""
    offsets = nodes - point
    distances = norms(offsets)
    bearings = offsets / distances[:, None]
    spread = 2 * margin / distances.min()
    opposites = KDTree(-bearings)
    found = KDTree(bearings).sparse_distance_matrix(opposites, spread, output_type="ndarray")
    a, b = found["i"], found["j"]
    span = nodes[b] - nodes[a]
    share = dots(offsets[a], span) / dots(span, span).clip(min=1e-300)
    aside = offsets[a] - span * share[:, None]
    between = dots(offsets[a], offsets[b]) < 0
    through = (a < b) & between & (norms(aside) <= margin)
    return np.c_[a, b][through & (np.minimum(distances[a], distances[b]) >= least)]


def _lies_on(point: Array, end: Array, margin: float) -> Array:
    """Return whether a point lies between a bar's ends; both are measured from its first end."""
    share = dots(point, end) / dots(end, end)
    between = (share > 0) & (norms(point) < norms(end))
    return between & (norms(point - share[:, None] * end) <= margin)


def through_joints(nodes: Array, bars: Array, margin: float) -> tuple[Array, Array]:
    """Return what `through_nodes` does, for short bars among many nodes. Only the nodes near some
    points along each bar are tested."""
    starts = nodes[bars[:, 0]]
    ends = nodes[bars[:, 1]] - starts
    tree = KDTree(nodes)
    spacing = tree.query(nodes, [min(NEIGHBOURS, len(nodes))])[0].mean()
    pitch = max(spacing, norms(ends).mean() / MOST_POINTS)
    counts = np.ceil(norms(ends) / pitch).astype(int)
    radius = 0.6 * pitch + margin
    found = []
    for batch in np.array_split(np.arange(len(bars)), 1 + counts.sum() // BATCH):
        which, place = ranges(np.zeros(len(batch), int), counts[batch])
        bar = batch[which]
        points = starts[bar] + ((place + 0.5) / counts[bar])[:, None] * ends[bar]
        near = KDTree(points).sparse_distance_matrix(tree, radius, output_type="ndarray")
        bar = bar[near["i"]]
        node = near["j"]
        on = _lies_on(nodes[node] - starts[bar], ends[bar], margin)
        found.append(bar[on] * len(nodes) + node[on])
    return np.divmod(distinct(np.concatenate(found)), len(nodes))


def through_nodes(nodes: Array, bars: Array, margin: float) -> tuple[Array, Array]:
    """Return the pairs (bar, node) where the node lies on the bar between its ends."""
    if len(nodes) > MANY_NODES and len(bars):
        sample = nodes[:: len(nodes) // 64]
        spacing = KDTree(nodes).query(sample, [NEIGHBOURS])[0].mean()
        points = min(norms(nodes[bars[:, 1]] - nodes[bars[:, 0]]).mean() / spacing + 1, MOST_POINTS)
        if POINT_COST * points * len(bars) < len(distinct(bars[:, 0])) * len(nodes):
            return through_joints(nodes, bars, margin)
    return _by_bearings(nodes, bars, margin)


def _by_bearings(nodes: Array, bars: Array, margin: float) -> tuple[Array, Array]:
    """Seen from a bar's first node, a node on the bar has the same bearing as the far end. Sorting
    the bearings leaves a handful of nodes to test exactly."""
    skew = _SKEW[: nodes.shape[1]] / norms(_SKEW[: nodes.shape[1]])
    origins, origin = np.unique(bars[:, 0], return_inverse=True)
    by_origin = np.argsort(origin, kind="stable")
    step = max(1, BATCH // len(nodes))
    edges = np.searchsorted(origin[by_origin], np.arange(0, len(origins) + step, step))
    found = [np.empty((2, 0), int)]
    for first, low, high in zip(range(0, len(origins), step), edges, edges[1:]):
        offsets = nodes - nodes[origins[first : first + step], None]
        distances = norms(offsets)
        distances[distances == 0] = np.inf
        bearings = offsets @ skew / distances + 8 * np.arange(len(offsets))[:, None]
        order = np.argsort(bearings, axis=1)
        ordered = np.take_along_axis(bearings, order, axis=1).ravel()

        bar = by_origin[low:high]
        row = origin[bar] - first
        far = bars[bar, 1]
        window = np.minimum(2 * margin / distances.min(axis=1), 2.0)[row]
        start = np.searchsorted(ordered, bearings[row, far] - window)
        stop = np.searchsorted(ordered, bearings[row, far] + window, side="right")
        which, slot = ranges(start, stop - start)
        node = order.ravel()[slot]
        on = _lies_on(offsets[row[which], node], offsets[row[which], far[which]], margin)
        found.append(np.array([bar[which[on]], node[on]]))
    bar, node = np.hstack(found)
    return bar, node


def pieces(nodes: Array, bars: Array, margin: float) -> tuple[Array, Array]:
    """Cut the bars at every node on them, and return each piece's bar and its two nodes."""
    bar, node = through_nodes(nodes, bars, margin)
    bar = np.r_[bar, np.repeat(np.arange(len(bars)), 2)]
    node = np.r_[node, bars.ravel()]
    order = np.lexsort((norms(nodes[node] - nodes[bars[bar, 0]]), bar))
    bar = bar[order]
    node = node[order]
    first = np.flatnonzero(bar[1:] == bar[:-1])
    return bar[first], np.c_[node[first], node[first + 1]]


def stacks(nodes: Array, bars: Array, margin: float) -> tuple[Array, Array]:
    """Return whether each bar overlaps another, and whether it passes through a joint."""
    joints, renumbered = np.unique(bars, return_inverse=True)
    bar, ends = pieces(nodes[joints], renumbered.reshape(-1, 2), margin)
    keys = np.sort(ends) @ [len(joints), 1]
    _, same, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return np.bincount(bar, counts[same] > 1) > 0, np.bincount(bar) > 1
