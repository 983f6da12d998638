"""Match a given truss to a problem's listed bars and nodes, though its joints may have moved."""

import numpy as np
from scipy.spatial import KDTree

from trusstopo.arrays import Array, norms
from trusstopo.errors import InputError
from trusstopo.structure.candidates import ListedBars
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import spans

MOVED = 0.25  # of its shortest bar: a joint that is no further from a vacant node stands for it


def _fixed_nodes(ground: GroundStructure) -> Array:
    """Tell for each node whether no joint could have moved onto it from elsewhere."""
    fixed = ground.loading.loaded
    for support in ground.supports:
        fixed[support.nodes] |= np.isnan(support.low).any()
    return fixed


def _by_numbers(ground: GroundStructure, bars: Array, ids: Array, at: Array) -> Array:
    """Return the node in which each joint's numbered bars meet, or -1. `at` is the node on which
    each joint stands, or -1."""
    listed = ground.candidates.ends(ids.clip(min=0))
    stays = (at >= 0) & _fixed_nodes(ground)[at]
    choices = {}
    for joint in np.unique(bars[ids >= 0]).tolist():
        ends = listed[(bars == joint).any(axis=1) & (ids >= 0)].tolist()
        choices[joint] = set.intersection(*map(set, ends))
        if stays[joint]:
            choices[joint] &= {at[joint]}
        if not choices[joint]:
            raise InputError(
                f"the bars at node {joint + 1} do not meet in bars.pairs under their numbers; "
                "give each its place in that list, and a new bar no number"
            )
    origins = np.full(len(at), -1)
    for joint, nodes in choices.items():
        origins[joint] = min(nodes) if len(nodes) == 1 else at[joint] if at[joint] in nodes else -1
    for joint, nodes in choices.items():  # the free end of a single bar
        if origins[joint] < 0 and len(left := nodes - set(origins.tolist())) == 1:
            origins[joint] = min(left)
    claimed = np.bincount(origins + 1)[origins + 1]
    return np.where((claimed > 1) & (origins != at), -1, origins)


def _origins(ground: GroundStructure, nodes: Array, bars: Array, ids: Array) -> Array:
    """Return each joint's node, or -1. Bar numbers count only if some joint has moved."""
    gaps, nearest = KDTree(ground.nodes).query(nodes, p=np.inf)
    at = np.where(gaps <= ground.domain.margin, nearest, -1)
    if (at >= 0).all():
        return at
    origins = _by_numbers(ground, bars, ids, at)
    shortest = np.full(len(nodes), np.inf)
    np.minimum.at(shortest, bars.ravel(), norms(spans(nodes, bars)).repeat(2))
    is_nearest = KDTree(nodes).query(ground.nodes[nearest], p=np.inf)[1] == np.arange(len(nodes))
    is_free = (origins < 0) & is_nearest & ~np.isin(nearest, origins)
    return np.where(is_free & (gaps <= MOVED * shortest), nearest, origins)


def matched(
    ground: GroundStructure, nodes: Array, bars: Array, numbers: Array
) -> tuple[Array, Array]:
    """Return each bar's id in the problem's list and each joint's node there, or -1. A bar without
    a number has 0 in `numbers`."""
    candidates = ground.candidates
    if not isinstance(candidates, ListedBars):
        return np.full(len(bars), -1), np.full(len(nodes), -1)
    stated = np.where((numbers > 0) & (numbers <= candidates.count), numbers, 0) - 1
    origins = _origins(ground, nodes, bars, stated)
    ends = origins[bars]
    # Two listed bars may join the same nodes, and only their numbers tell them apart.
    fits = (stated >= 0) & (np.sort(candidates.ends(stated)) == np.sort(ends)).all(axis=1)
    ids = np.where(fits, stated, candidates.ids(ends.clip(min=0)))
    return np.where((ends >= 0).all(axis=1), ids, -1), origins
