"""Members: the longest straight runs of bars of one section, of which one at most passes through
a joint, and at a welded joint only the chord. Arrays over bars may have leading axes, for many
variants of one layout."""

from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array, components, dots, norms
from trusstopo.structure import clashes
from trusstopo.structure.chords import braces_of
from trusstopo.structure.materials import Stance
from trusstopo.structure.shapes import Dimensions
from trusstopo.structure.truss import Truss, remembered, spans

IN_LINE = 1e-3  # bars within this angle continue each other
SAME_LENGTH = 1e-5  # of the truss's size: members that differ by less are cut alike


def straight_pairs(nodes: Array, bars: Array, angle: float = IN_LINE) -> tuple[Array, Array]:
    """Find the pairs of bar ends that meet in a straight line; end k belongs to bar k // 2."""
    ways = clashes.outward(nodes, bars)
    first, second = clashes.end_pairs(bars)
    straight = norms(ways[first] + ways[second]) < angle
    return first[straight], second[straight]


class Runs:
    """The straight lines of a layout's bars, whatever their sections.

    `order` lists the bars line by line, each line from one end to the other. `joints` has for each
    bar in that order the joint that it shares with the one before, or -1 where a line begins.
    """

    def __init__(self, nodes: Array, bars: Array) -> None:
        first, second = straight_pairs(nodes, bars)
        self.lines = components(len(bars), np.column_stack([first, second]) // 2)
        leaders = np.unique(self.lines, return_index=True)[1][self.lines]
        places = dots(nodes[bars].mean(axis=1), spans(nodes, bars)[leaders])
        self.order = np.lexsort((places, self.lines))
        self._before = np.roll(self.order, 1)
        ends = bars[self.order]
        is_shared = (ends[:, :, None] == bars[self._before, None]).any(axis=2)
        continues = np.diff(self.lines[self.order], prepend=-1) == 0
        continues &= is_shared.sum(axis=1) == 1
        self.joints = np.where(continues, (ends * is_shared).sum(axis=1), -1)
        sides = np.array([self.order, self._before])
        self._ends = 2 * sides + (bars[sides, 1] == self.joints)  # the two that meet there
        inner = np.flatnonzero(continues)
        by_joint = inner[np.argsort(self.joints[inner], kind="stable")]
        is_repeated = np.bincount(self.joints[inner])[self.joints[by_joint]] > 1
        self._crossed = by_joint[is_repeated]  # places where several lines pass one joint

    def passes(self, kinds: Array, sizes: Array, is_brace: Array | None = None) -> Array:
        """Tell in `order` whether each bar is of one member with the bar before. Bars of one
        section and material have equal `kinds`. An end that `is_brace` is cut. Where lines still
        cross, the greatest size passes."""
        passes = (self.joints >= 0) & (kinds[..., self.order] == kinds[..., self._before])
        if is_brace is not None:
            passes &= ~(is_brace[..., self._ends[0]] | is_brace[..., self._ends[1]])
        if len(crossed := self._crossed):
            ranks = np.where(passes[..., crossed], sizes[..., self.order[crossed]], -np.inf)
            is_rival = self.joints[crossed, None] == self.joints[crossed]
            winners = np.where(is_rival, ranks[..., None, :], -np.inf).argmax(axis=-1)
            passes[..., crossed] &= winners == np.arange(len(crossed))
        return passes

    def members(self, kinds: Array, sizes: Array, is_brace: Array | None = None) -> Array:
        """Label each bar's member from 0."""
        labels = np.empty(kinds.shape, int)
        labels[..., self.order] = np.cumsum(~self.passes(kinds, sizes, is_brace), axis=-1) - 1
        return labels


def member_lengths(labels: Array, lengths: Array) -> Array:
    """Return the length of each member, in as many places as there are bars; the rest are 0."""
    offsets = np.arange(0, labels.size, labels.shape[-1]).reshape(*labels.shape[:-1], 1)
    sums = np.bincount((labels + offsets).ravel(), lengths.ravel(), labels.size)
    return sums.reshape(labels.shape)


def member_kinds(labels: Array, kinds: Array) -> Array:
    """Return the kind of each member likewise; the rest are -1."""
    found = np.full(labels.shape, -1)
    np.put_along_axis(found, labels, kinds, axis=-1)
    return found


def member_marks(kinds: Array, lengths: Array, size: float) -> Array:
    """Label members from 0, alike if they have one kind and one length. A kind of -1 stays so."""
    keys = np.where(kinds < 0, np.inf, kinds * 4.0 + lengths / (np.sqrt(3) * size))
    order = np.argsort(keys, axis=-1, kind="stable")
    ordered = np.nan_to_num(np.take_along_axis(keys, order, axis=-1), posinf=-1.0)
    is_new = np.diff(ordered, axis=-1, prepend=-1.0) > SAME_LENGTH / np.sqrt(3)
    marks = np.empty(kinds.shape, int)
    np.put_along_axis(marks, order, np.cumsum(is_new, axis=-1) - 1, axis=-1)
    return np.where(kinds < 0, -1, marks)


class Members(NamedTuple):
    of_bars: Array  # each bar's member, from 0
    lengths: Array  # (members,), as are the next two
    kinds: Array  # equal for members of one section and material
    marks: Array  # equal for those of one length too


@remembered
def runs_of(truss: Truss) -> Runs:
    return Runs(truss.nodes, truss.bars)


@remembered
def material_kinds(truss: Truss) -> Array:
    """Label the bars alike if they are of one named material, stand one way, and are both new."""
    names = [f"{each.ends.turned == Stance.TURNED} {each.name}" for each in truss.materials.records]
    return 2 * np.unique(names, return_inverse=True)[1][truss.materials.rows] + truss.is_new


def section_labels(truss: Truss) -> Array:
    """Label the bars from 0, alike if they have one section."""
    sections = truss.sections
    dimensions = np.nan_to_num(sections.dimensions)
    keys = np.c_[sections.areas, sections.inertias, sections.curves, dimensions]
    return np.unique(keys, axis=0, return_inverse=True)[1].ravel()


def section_kinds(truss: Truss) -> Array:
    """Label them alike if they have one material too."""
    keys = section_labels(truss) + len(truss.bars) * material_kinds(truss)
    return np.unique(keys, return_inverse=True)[1]


def passing_sizes(dimensions: Array, areas: Array) -> Array:
    """Rank sections for passing through a joint: by width, and then by area."""
    size = Dimensions(*np.moveaxis(dimensions, -1, 0))
    return np.nan_to_num(np.maximum(size.width, size.depth)) + 1e-3 * np.sqrt(areas)


@remembered
def members_of(truss: Truss) -> Members:
    kinds = section_kinds(truss)
    sizes = passing_sizes(truss.sections.dimensions, truss.areas)
    labels = runs_of(truss).members(kinds, sizes, braces_of(truss))
    count = labels.max() + 1
    lengths = member_lengths(labels, truss.lengths)[:count]
    kinds = member_kinds(labels, kinds)[:count]
    return Members(labels, lengths, kinds, member_marks(kinds, lengths, truss.size))
