"""Which bars are the chord at each joint, and which braces share a face of it.

Directions are complex numbers, so that u t̄ has a brace's components along and across a chord.
"""

from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.rules.batch import Batch
from trusstopo.structure.clashes import end_pairs
from trusstopo.structure.members import IN_LINE
from trusstopo.structure.truss import Truss, remembered

CONTINUES = -np.cos(np.radians(30)) + 1e-9  # the most, of the cosine between a chord's two bars


class Arrangement(NamedTuple):
    """The first four have an entry for each joint that is checked, and the rest for each brace."""

    nodes: Array  # its place among the layout's joints
    first: Array  # the ends of the chord's bars, which are the same if it is capped
    second: Array
    is_crossed: Array  # a load, a kink or braces on both sides make it act as an X joint too
    ends: Array
    joints: Array  # places in the first four
    neighbours: Array  # how many others are on its side
    partners: Array  # the other brace on its side, or else itself
    opposites: Array  # a brace on the far side, or -1


class _Topology(NamedTuple):
    nodes: Array  # the joints that are checked
    is_loaded: Array
    is_checked: Array  # whether each end is at one of them
    ends: Array  # those that are
    joints: Array  # for each of all ends, its place among the nodes
    pairs: Array  # of ends at one such joint, in two rows


@remembered
def _topology(layout: Truss) -> _Topology:
    at = layout.bars.ravel()
    is_checked = ~layout.restraints.supported[at]
    ends = np.flatnonzero(is_checked)
    nodes = np.unique(at[ends])
    pairs = np.array(end_pairs(layout.bars), int)
    loads = layout.applied_loads[: layout.ground.loading.strength, nodes]
    is_loaded = (loads != 0).any(axis=(0, 2))
    joints = np.searchsorted(nodes, at)
    return _Topology(nodes, is_loaded, is_checked, ends, joints, pairs[:, is_checked[pairs[0]]])


def outward(batch: Batch) -> Array:
    """Return each bar's direction from each of its ends, as (variants, ends)."""
    directions = np.ascontiguousarray(batch.directions).view(complex)
    return np.concatenate([directions, -directions], axis=2).reshape(len(batch), -1)


def _chords(topology: _Topology, ways: Array, ranks: Array, outlines: Array) -> tuple[Array, Array]:
    """Each end is a candidate, and so is each pair that continues. The highest rank wins."""
    variants, size = ways.shape
    count = len(topology.nodes)
    one, other = topology.pairs
    cosines = (ways.take(one, axis=1) * ways.take(other, axis=1).conj()).real
    is_alike = outlines.take(one >> 1, axis=1) == outlines.take(other >> 1, axis=1)
    variant, pair = np.nonzero((cosines < CONTINUES) & is_alike)
    starts = np.arange(variants)[:, None]
    singles = (starts * size + topology.ends).ravel()
    one, other = one[pair], other[pair]
    joints = np.concatenate(
        [
            (starts * count + topology.joints[topology.ends]).ravel(),
            variant * count + topology.joints[one],
        ]
    )
    one, other = variant * size + one, variant * size + other
    ranks = ranks.ravel()
    paired = np.minimum(ranks[one >> 1], ranks[other >> 1]) + 1 - 1e-5 * cosines[variant, pair]
    scores = np.concatenate([ranks[singles >> 1], paired])
    best = np.zeros(variants * count)
    np.maximum.at(best, joints, scores)
    winners = np.zeros(variants * count, int)
    tops = np.flatnonzero(scores == best[joints])
    winners[joints[tops]] = tops
    return np.concatenate([singles, one])[winners], np.concatenate([singles, other])[winners]


def arranged(layout: Truss, ways: Array, ranks: Array, outlines: Array) -> Arrangement:
    """The arrays have a row for each variant. `ranks` rise by 2 from one width to the next, and
    break ties by less than 1. Only bars of equal `outlines` continue each other."""
    topology = _topology(layout)
    variants, size = ways.shape
    first, second = _chords(topology, ways, ranks, outlines)
    is_brace = np.tile(topology.is_checked, variants)
    is_brace[first] = is_brace[second] = False
    ends = np.flatnonzero(is_brace)
    joints = (np.arange(variants)[:, None] * len(topology.nodes) + topology.joints).ravel()[ends]
    ways = ways.ravel()
    ahead = ways[first].conj()
    faces = 2 * joints + ((ways[ends] * ahead[joints]).imag > 0)
    counts = np.bincount(faces, minlength=2 * len(first))
    places = np.arange(len(ends))
    neighbours = counts[faces] - 1
    others = np.bincount(faces, places, len(counts))[faces].astype(int) - places
    leaders = np.full(len(counts), -1)
    leaders[faces] = places
    is_crossed = np.abs((ways[second] * ahead).imag) > IN_LINE
    is_crossed |= counts[::2] * counts[1::2] > 0
    is_crossed = is_crossed | np.tile(topology.is_loaded, variants)
    partners = np.where(neighbours == 1, others, places)
    return Arrangement(
        topology.nodes,
        *(first, second, is_crossed),
        *(ends, joints, neighbours, partners, leaders[faces ^ 1]),
    )


def repeated(found: Arrangement, variants: int, bars: int) -> Arrangement:
    """Return one variant's arrangement for so many."""
    starts = np.arange(variants)[:, None]
    ends, braces = 2 * bars, len(found.ends)
    steps: list[Array | int] = [ends, ends, 0, ends, len(found.first), 0, braces]
    steps.append(braces * (found.opposites >= 0))
    columns = (
        (column + starts * step).ravel().astype(column.dtype, copy=False)
        for column, step in zip(found[1:], steps)
    )
    return Arrangement(found.nodes, *columns)
