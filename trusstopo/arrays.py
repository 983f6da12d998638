"""Array helpers that every layer uses."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def largest(values: Array) -> float:
    """Return the largest magnitude, or 0 for an empty array."""
    return float(np.abs(values).max(initial=0.0))


def dots(a: Array, b: Array) -> Array:
    """Return the dot products along the last axis."""
    return np.einsum("...i,...i->...", a, b)


def norms(vectors: Array) -> Array:
    return np.sqrt(dots(vectors, vectors))


def in_space(vectors: Array) -> Array:
    """Pad rows of two or three components to three."""
    return np.c_[vectors, np.zeros((len(vectors), 3 - vectors.shape[1]))]


def locate(wanted: Array, among: Array) -> Array:
    """Find where each wanted value stands in `among`, or -1."""
    if len(among) == 0:
        return np.full(wanted.shape, -1)
    order = np.argsort(among, kind="stable")
    found = order[np.searchsorted(among, wanted, sorter=order).clip(max=len(among) - 1)]
    return np.where(among[found] == wanted, found, -1)


def distinct(values: Array) -> Array:
    """Return the sorted distinct values, much faster than np.unique for many integers."""
    ordered = np.sort(values, axis=None)
    return ordered[np.r_[True, ordered[1:] != ordered[:-1]]] if len(ordered) else ordered


def distinct_places(values: Array) -> tuple[Array, Array]:
    """Return the sorted distinct values among integers from 0, and the place of each value."""
    bits = len(values).bit_length()
    if int(values.max(initial=0)).bit_length() + bits > 63:
        return np.unique(values, return_inverse=True)
    # A plain sort, with each index packed under its value, is several times faster than argsort.
    # The stable kind merges runs, and the entries of a matrix come in long ones.
    packed = np.sort(values.astype(np.int64) << bits | np.arange(len(values)), kind="stable")
    ordered = packed >> bits
    is_new = np.diff(ordered, prepend=-1) > 0
    places = np.empty(len(values), int)
    places[packed & ((1 << bits) - 1)] = np.cumsum(is_new) - 1
    return ordered[is_new], places


def ranges(starts: Array, counts: Array) -> tuple[Array, Array]:
    """Join the ranges [start, start + count), and return each entry's range and the entries."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (starts - np.cumsum(counts) + counts)[owner]


def group_max(values: Array, group: Array, count: int) -> Array:
    """Return the largest of each group's values, and at least 0."""
    result = np.zeros(count)
    np.maximum.at(result, group, values)
    return result


def components(count: int, links: Array) -> Array:
    """Label `count` items from 0, with one label for items that the (n, 2) links join."""
    from scipy.sparse import coo_array, csgraph

    graph = coo_array((np.ones(len(links)), (links[:, 0], links[:, 1])), shape=(count, count))
    return csgraph.connected_components(graph, directed=False)[1].astype(np.int64)


def coincident(points: Array, margin: float) -> tuple[Array, Array]:
    """Return the first of each cluster of points within the margin, and each point's cluster."""
    from scipy.spatial import KDTree

    unique, same = np.unique(points + 0.0, axis=0, return_inverse=True)
    links = KDTree(unique).query_pairs(margin, output_type="ndarray")
    cluster = components(len(unique), links)[same.ravel()]
    firsts = np.unique(cluster, return_index=True)[1]
    return np.sort(firsts), np.argsort(np.argsort(firsts))[cluster]


def distinct_in_rows(labels: Array) -> Array:
    """Count the different labels in each row. None is below 0."""
    return np.count_nonzero(np.diff(np.sort(labels), prepend=-1), axis=1)
