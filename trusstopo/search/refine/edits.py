"""Changes of topology. Each keeps the forces as nearly in equilibrium as it can."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from trusstopo.arrays import Array, coincident, components, dots, group_max
from trusstopo.search.refine.space import RefinementSpace
from trusstopo.structure.candidates import pair_keys
from trusstopo.structure.clashes import crossing_places
from trusstopo.structure.members import straight_pairs
from trusstopo.structure.overlap import pieces
from trusstopo.structure.symmetry import node_images
from trusstopo.structure.truss import Truss, spans, sum_at_nodes

TOUCHING = 1e-7
MOST_CROSSING_BARS = 2000  # every pair of bars is tested


def _ranks(space: RefinementSpace, layout: Truss) -> Array:
    """A joint is as bound as its mirror images, so that edits keep the symmetry."""
    rank = space.rank(layout)
    for mirror in space.ground.mirrors:
        rank = np.maximum(rank, rank[node_images(layout.nodes, mirror.axis, 0.0, 1e-5)])
    return rank


def _distinct_bars(layout: Truss) -> Truss:
    """Bars between the same joints become one, and those of no length go."""
    layout = layout.part(layout.bars[:, 0] != layout.bars[:, 1])
    keys = pair_keys(layout.bars, len(layout.nodes))
    _, first, same = np.unique(keys, return_index=True, return_inverse=True)
    areas = np.bincount(same, layout.areas)
    forces = np.array([np.bincount(same, q) for q in layout.forces])
    return replace(layout.part(first), areas=areas, forces=forces).trimmed()


def without_thin_bars(layout: Truss, share: float) -> Truss:
    """Drop the bars that have at most this share of the largest area."""
    return layout.part(layout.areas > share * layout.areas.max()).trimmed()


def straightened(space: RefinementSpace, layout: Truss) -> Truss:
    """Drop the free joints that bars only pass straight through."""
    first, second = straight_pairs(layout.nodes, layout.bars, 1e-6)
    joint = layout.bars.ravel()
    count = len(layout.nodes)
    alike = np.isclose(layout.areas[first // 2], layout.areas[second // 2], 1e-4, 0)
    first, second = first[alike], second[alike]
    paired = np.bincount(np.r_[first, second], minlength=len(joint)) == 1
    idle = (np.bincount(joint, ~paired, count) == 0) & (_ranks(space, layout) == 0)
    for _ in range(2):
        chain = components(len(layout.bars), np.c_[first, second][idle[joint[first]]] // 2)
        too_long = np.bincount(chain, layout.lengths) > space.longest
        idle[layout.bars[too_long[chain]]] = False
    kept = np.flatnonzero(~idle[joint])
    ends = kept[np.argsort(chain[kept // 2], kind="stable")].reshape(-1, 2)
    return _distinct_bars(replace(layout.part(ends[:, 0] // 2), bars=joint[ends]))


def merged(space: RefinementSpace, layout: Truss, links: Array) -> Truss:
    """Make the linked joints one. A loaded or supported joint takes in the free ones."""
    rank = _ranks(space, layout)
    held = layout.restraints.projectors()
    a, b = links.T
    same_support = (held[a] == held[b]).all(axis=(1, 2)) & (rank[a] + rank[b] < 4)
    cluster = components(len(rank), links[(rank[a] == 0) | (rank[b] == 0) | same_support])
    count = cluster.max() + 1
    leads = np.flatnonzero(rank == group_max(rank, cluster, count)[cluster])
    nodes = sum_at_nodes(count, cluster[leads], layout.nodes[leads])
    nodes /= np.bincount(cluster[leads])[:, None]
    source = np.empty(count, int)
    by_rank = np.argsort(space.rank(layout), kind="stable")
    source[cluster[by_rank]] = layout.source[by_rank]
    joined = replace(layout, nodes=nodes, source=source, bars=cluster[layout.bars])
    given = np.where(source[:, None] < 0, nodes, space.ground.nodes[source])
    low, high = space.box(replace(joined, nodes=given))
    return _distinct_bars(replace(joined, nodes=nodes.clip(low, high)))


def near_joints(layout: Truss, radius: float) -> Array:
    return KDTree(layout.nodes).query_pairs(radius, output_type="ndarray")


def _crossings(layout: Truss) -> Array:
    """Return the points where two bars cross at a clear angle, and clear of their ends."""
    nodes = layout.nodes
    bars = layout.bars if len(layout.bars) <= MOST_CROSSING_BARS else layout.bars[:0]
    pairs, shares = crossing_places(nodes, bars, bars, TOUCHING / 10)
    a, b = pairs.T
    oblique = 1 - dots(layout.directions[a], layout.directions[b]) ** 2 > 1e-4
    inner = (abs(shares - 0.5) < 0.5 - 1e-4).all(axis=1)
    points = nodes[bars[a, 0]] + shares[:, :1] * spans(nodes, bars[a])
    return points[(a < b) & oblique & inner]


def jointed(layout: Truss) -> Truss:
    """Add a joint wherever bars cross."""
    nodes = np.r_[layout.nodes, _crossings(layout)]
    firsts = coincident(nodes, 10 * TOUCHING)[0]
    nodes = np.r_[layout.nodes, nodes[firsts[firsts >= len(layout.nodes)]]]
    source = np.r_[layout.source, np.full(len(nodes) - len(layout.nodes), -1)]
    return split(replace(layout, nodes=nodes, source=source), 10 * TOUCHING)


def split(layout: Truss, margin: float) -> Truss:
    """Cut each bar at the joints on it, and merge the pieces that then coincide."""
    bar, ends = pieces(layout.nodes, layout.bars, margin)
    if len(bar) == len(layout.bars):
        return layout
    return _distinct_bars(replace(layout.part(bar), bars=ends))
