"""Which bars are the chord at each welded joint. The check of the joints and the members both
read this, so that the joint that is checked is the one that is built.

Directions are complex numbers. End k belongs to bar k // 2, and is counted on over the variants.
"""

from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.structure.clashes import end_pairs
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.materials import Materials
from trusstopo.structure.orientation import stand_turned
from trusstopo.structure.sections import Sections
from trusstopo.structure.shapes import Dimensions, Shape, box_dimensions, tube_dimensions
from trusstopo.structure.truss import Truss, remembered, spans

SAME_SIZE = 1e-6  # widths that differ by a smaller share are equal
CONTINUES = -np.cos(np.radians(30)) + 1e-9  # the most, of the cosine between a chord's two bars


def is_welded(ground: GroundStructure) -> bool:
    return "joints.rule" in ground.stated


def in_each_material(ground: GroundStructure, catalogue: Sections) -> tuple[Materials, Sections]:
    """Return each section in each material, a material at a time."""
    records = ground.properties.materials
    rows, picks = np.indices((len(records), len(catalogue.areas))).reshape(2, -1)
    return Materials(records, rows), catalogue.part(picks)


class Outlines(NamedTuple):
    """A section that is no tube has the dimensions of one. Those of a family follow from areas."""

    b: Array  # across the plane
    h: Array  # in it
    t: Array
    is_box: Array
    is_tube: Array


def outlines_of(materials: Materials, sections: Sections) -> Outlines:
    size = Dimensions(*sections.dimensions.T)
    is_box = np.isin(sections.shapes, (Shape.SQUARE, Shape.RECTANGULAR))
    is_tube = (is_box | (sections.shapes == Shape.ROUND)) & (sections.ratios[:, 0] > 0)
    is_tube &= (sections.shapes != Shape.RECTANGULAR) | ~np.isnan(sections.dimensions[:, 0])
    properties = (sections.areas, sections.inertias)
    width, wall = np.where(is_box, box_dimensions(*properties), tube_dimensions(*properties))
    is_given = ~np.isnan(size.depth + size.width + size.web)
    depths = np.where(is_given, size.depth, width)
    widths = np.where(is_given, size.width, width)
    walls = np.where(is_given & is_tube, np.minimum(size.web, size.flange), wall)
    b, h = np.where(stand_turned(materials, sections), (depths, widths), (widths, depths))
    return Outlines(b, h, np.minimum(walls, 0.49 * np.minimum(b, h)), is_box, is_tube)


def _size_ranks(sizes: Array) -> Array:
    """Rank sizes from 0, alike if they are equal but for rounding."""
    order = np.argsort(sizes)
    ranks = np.zeros(len(sizes), int)
    ranks[order[1:]] = np.cumsum(np.diff(sizes[order]) > SAME_SIZE * sizes[order[1:]])
    return ranks


class Ranking(NamedTuple):
    """The claim of each section in each material to be the chord, as (materials, sections)."""

    ranks: Array  # they rise by 2 from one width to the next, and by less than 1 with the wall
    outlines: Array  # only bars with equal ones continue each other


def ranking_of(ground: GroundStructure, catalogue: Sections) -> Ranking:
    b, h, t, is_box, _ = outlines_of(*in_each_material(ground, catalogue))
    widths = _size_ranks(b)
    outlines = 2 * (widths * len(b) + _size_ranks(h)) + is_box
    shape = (-1, len(catalogue.areas))
    return Ranking((2 * widths + t / b).reshape(shape), outlines.reshape(shape))


class Topology(NamedTuple):
    nodes: Array  # the joints that are checked, which are all but the supports
    is_checked: Array  # whether each end is at one of them
    ends: Array  # those that are
    joints: Array  # for each of all ends, its place among the nodes
    pairs: Array  # of ends at one such joint, in two rows


@remembered
def topology_of(layout: Truss) -> Topology:
    at = layout.bars.ravel()
    is_checked = ~layout.restraints.supported[at]
    ends = np.flatnonzero(is_checked)
    nodes = np.unique(at[ends])
    pairs = np.array(end_pairs(layout.bars), int)
    joints = np.searchsorted(nodes, at)
    return Topology(nodes, is_checked, ends, joints, pairs[:, is_checked[pairs[0]]])


def outward(directions: Array) -> Array:
    """Return each bar's direction from each of its ends, as (variants, ends)."""
    ways = np.ascontiguousarray(directions).view(complex)
    return np.concatenate([ways, -ways], axis=2).reshape(len(ways), -1)


class Chords(NamedTuple):
    first: Array  # the two ends at each checked joint of each variant; one twice if it is capped
    second: Array
    is_brace: Array  # (variants, ends)


def chords(layout: Truss, ranking: Ranking, picks: Array, ways: Array, lengths: Array) -> Chords:
    """Each end is a candidate, and so is each pair that continues. The highest rank wins, and among
    bars of one width and wall the longest. The arrays have a row for each variant."""
    topology = topology_of(layout)
    variants, size = ways.shape
    count = len(topology.nodes)
    kinds = picks + layout.materials.rows * ranking.ranks.shape[1]
    ranks = (ranking.ranks.take(kinds) + lengths * (1e-7 / layout.ground.size)).ravel()
    outlines = ranking.outlines.take(kinds)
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
    paired = np.minimum(ranks[one >> 1], ranks[other >> 1]) + 1 - 1e-5 * cosines[variant, pair]
    scores = np.concatenate([ranks[singles >> 1], paired])
    best = np.zeros(variants * count)
    np.maximum.at(best, joints, scores)
    winners = np.zeros(variants * count, int)
    tops = np.flatnonzero(scores == best[joints])
    winners[joints[tops]] = tops
    first = np.concatenate([singles, one])[winners]
    second = np.concatenate([singles, other])[winners]
    is_brace = np.tile(topology.is_checked, variants)
    is_brace[first] = is_brace[second] = False
    return Chords(first, second, is_brace.reshape(ways.shape))


def braces_of(truss: Truss) -> Array | None:
    """Tell for each end whether it is a brace's, if the joints are welded."""
    if not is_welded(truss.ground):
        return None
    along = spans(truss.nodes, truss.bars)[None]
    lengths = norms(along)
    ways = outward(along / lengths[..., None])
    ranking = ranking_of(truss.ground, truss.sections)
    return chords(truss, ranking, np.arange(len(truss.bars))[None], ways, lengths).is_brace[0]
