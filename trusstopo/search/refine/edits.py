"""Changes of topology. Each keeps the forces as nearly in equilibrium as it can."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from trusstopo.analysis.unbraced import straight_pairs
from trusstopo.arrays import Array, components, dots, group_max, norms
from trusstopo.search.refine.frame import Frame, FrameSite
from trusstopo.structure.candidates import pair_keys
from trusstopo.structure.overlap import pieces
from trusstopo.structure.symmetry import node_images
from trusstopo.structure.truss import spans, sum_at_nodes

TOUCHING = 1e-7
MOST_CROSSING_BARS = 2000  # every pair of bars is tested


def _ranks(site: FrameSite, frame: Frame) -> Array:
    """A joint is as bound as its mirror images, so that edits keep the symmetry."""
    rank = site.rank(frame)
    for mirror in site.ground.mirrors:
        rank = np.maximum(rank, rank[node_images(frame.nodes, mirror.axis, 0.0, 1e-5)])
    return rank


def _distinct_bars(frame: Frame) -> Frame:
    """Bars between the same joints become one, and those of no length go."""
    frame = frame.part(frame.bars[:, 0] != frame.bars[:, 1])
    _, first, same = np.unique(
        pair_keys(frame.bars, len(frame.nodes)), return_index=True, return_inverse=True
    )
    forces = np.array([np.bincount(same, q) for q in frame.forces])
    return replace(frame.part(first), areas=np.bincount(same, frame.areas), forces=forces).trimmed()


def straightened(site: FrameSite, frame: Frame) -> Frame:
    """Without the free joints that bars only pass straight through."""
    first, second = straight_pairs(frame.nodes, frame.bars, 1e-6)
    joint = frame.bars.ravel()
    count = len(frame.nodes)
    alike = np.isclose(frame.areas[first // 2], frame.areas[second // 2], 1e-4, 0)
    first, second = first[alike], second[alike]
    paired = np.bincount(np.r_[first, second], minlength=len(joint)) == 1
    idle = (np.bincount(joint, ~paired, count) == 0) & (_ranks(site, frame) == 0)
    for _ in range(2):
        chain = components(len(frame.bars), np.c_[first, second][idle[joint[first]]] // 2)
        too_long = np.bincount(chain, frame.lengths) > site.reach
        idle[frame.bars[too_long[chain]]] = False
    kept = np.flatnonzero(~idle[joint])
    ends = kept[np.argsort(chain[kept // 2], kind="stable")].reshape(-1, 2)
    return _distinct_bars(replace(frame.part(ends[:, 0] // 2), bars=joint[ends]))


def merged(site: FrameSite, frame: Frame, links: Array) -> Frame:
    """With the linked joints made one. A loaded or supported joint takes in the free ones."""
    rank = _ranks(site, frame)
    held = site.ground.restraints.at(frame.source).projectors()
    a, b = links.T
    same_support = (held[a] == held[b]).all(axis=(1, 2)) & (rank[a] + rank[b] < 4)
    cluster = components(len(rank), links[(rank[a] == 0) | (rank[b] == 0) | same_support])
    count = cluster.max() + 1
    leads = np.flatnonzero(rank == group_max(rank, cluster, count)[cluster])
    nodes = (
        sum_at_nodes(count, cluster[leads], frame.nodes[leads])
        / np.bincount(cluster[leads])[:, None]
    )
    source = np.empty(count, int)
    by_rank = np.argsort(site.rank(frame), kind="stable")
    source[cluster[by_rank]] = frame.source[by_rank]
    joined = replace(frame, nodes=nodes, source=source, bars=cluster[frame.bars])
    low, high = site.box(
        replace(joined, nodes=np.where(source[:, None] < 0, nodes, site.ground.nodes[source]))
    )
    return _distinct_bars(replace(joined, nodes=nodes.clip(low, high)))


def near_joints(frame: Frame, radius: float) -> Array:
    return KDTree(frame.nodes).query_pairs(radius, output_type="ndarray")


def _crossings(frame: Frame) -> Array:
    a, b = np.triu_indices(len(frame.bars) if len(frame.bars) <= MOST_CROSSING_BARS else 0, 1)
    starts = frame.nodes[frame.bars[:, 0]]
    along = spans(frame.nodes, frame.bars)
    u = along[a]
    v = along[b]
    w = starts[b] - starts[a]
    uu = dots(u, u)
    uv = dots(u, v)
    vv = dots(v, v)
    oblique = uu * vv - uv**2 > 1e-4 * uu * vv
    determinant = np.where(oblique, uu * vv - uv**2, 1.0)
    s = (dots(w, u) * vv - dots(w, v) * uv) / determinant
    t = (dots(w, u) * uv - dots(w, v) * uu) / determinant
    meet = norms(s[:, None] * u - t[:, None] * v - w) < TOUCHING / 10
    cross = oblique & meet & (np.maximum(abs(s - 0.5), abs(t - 0.5)) < 0.5 - 1e-4)
    return starts[a[cross]] + s[cross, None] * u[cross]


def jointed(frame: Frame) -> Frame:
    """With a joint wherever bars cross."""
    nodes = np.r_[frame.nodes, _crossings(frame)]
    cluster = components(
        len(nodes), KDTree(nodes).query_pairs(10 * TOUCHING, output_type="ndarray")
    )
    firsts = np.unique(cluster, return_index=True)[1]
    nodes = np.r_[frame.nodes, nodes[firsts[firsts >= len(frame.nodes)]]]
    source = np.r_[frame.source, np.full(len(nodes) - len(frame.nodes), -1)]
    return split(replace(frame, nodes=nodes, source=source), 10 * TOUCHING)


def split(frame: Frame, margin: float) -> Frame:
    """With each bar cut at the joints on it, and the pieces that then coincide made one."""
    bar, ends = pieces(frame.nodes, frame.bars, margin)
    return (
        frame
        if len(bar) == len(frame.bars)
        else _distinct_bars(replace(frame.part(bar), bars=ends))
    )
