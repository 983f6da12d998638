"""The chord at each joint of a batch, and which braces share a face of it.

Directions are complex numbers, so that u t̄ has a brace's components along and across a chord.
"""

from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array, largest
from trusstopo.rules.batch import Batch
from trusstopo.structure.chords import Chords, chords, outward, ranking_of, topology_of
from trusstopo.structure.members import IN_LINE
from trusstopo.structure.truss import Truss, remembered

HAIR = 1e-4  # of the problem's size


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


@remembered
def _is_loaded(layout: Truss) -> Array:
    loads = layout.applied_loads[: layout.ground.loading.strength, topology_of(layout).nodes]
    return (loads != 0).any(axis=(0, 2))


@remembered
def is_nudged(batch: Batch) -> bool:
    """Tell whether the variants are all the first, with its joints moved by a hair."""
    is_alike = batch.is_local and (batch.picks == batch.picks[0]).all()
    return bool(is_alike and largest(batch.nodes - batch.nodes[0]) < HAIR * batch.ground.size)


@remembered
def chords_of(batch: Batch) -> Chords:
    """Nudged variants have only the first one's: finite differences must not step over a choice."""
    own = slice(1 if is_nudged(batch) else None)
    ranking = batch.table("chords", ranking_of)
    ways = outward(batch.directions[own])
    return chords(batch.layout, ranking, batch.picks[own], ways, batch.lengths[own])


def arranged(layout: Truss, ways: Array, found: Chords) -> Arrangement:
    """`ways` has a row for each variant."""
    topology = topology_of(layout)
    variants = len(ways)
    first, second, is_brace = found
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
    is_crossed = is_crossed | np.tile(_is_loaded(layout), variants)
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
