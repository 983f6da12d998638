"""A part is some bars that take one section: a member or a whole chord, with its mirror images,
or a group."""

import numpy as np

from trusstopo.arrays import Array, components
from trusstopo.structure.clashes import joint_angles
from trusstopo.structure.members import runs_of
from trusstopo.structure.truss import Truss, remembered

SMOOTH = 145.0  # degrees between two bars that may be one chord


@remembered
def chords_of(layout: Truss) -> Array:
    """Label the bars alike along each line that is straight, or bends a little at its joints."""
    first, second, angles = joint_angles(layout.nodes, layout.bars)
    order = np.argsort(-angles, kind="stable")[: (angles > SMOOTH).sum()]
    widest = order[np.unique(layout.bars.ravel()[first[order]], return_index=True)[1]]
    return components(len(layout.bars), np.column_stack([first[widest], second[widest]]) // 2)


def pieces_of(layout: Truss, is_cut: Array) -> Array:
    """Label the bars alike along each straight line, between the joints that `is_cut` marks."""
    runs = runs_of(layout)
    pieces = np.empty(len(layout.bars), int)
    pieces[runs.order] = np.cumsum((runs.joints < 0) | is_cut[runs.joints]) - 1
    return pieces


def splices(layout: Truss, picks: Array) -> Array:
    """Mark the joints at which a straight line of bars changes its section."""
    runs = runs_of(layout)
    picks = picks[runs.order]
    is_cut = np.zeros(len(layout.nodes), bool)
    is_cut[runs.joints[(runs.joints >= 0) & (picks != np.roll(picks, 1))]] = True
    return is_cut


def joined(*labellings: Array) -> Array:
    """Label the bars from 0, alike if any of these labellings has them so."""
    labels = labellings[0]
    while True:
        before = labels
        for shared in labellings:
            least = np.full(len(labels), len(labels))
            np.minimum.at(least, shared, labels)
            labels = least[shared]
        if np.array_equal(labels, before):
            return np.unique(labels, return_inverse=True)[1]


def heaviest(picks: Array, areas: Array, parts: Array) -> Array:
    """Return for each part the pick of greatest area among its bars'."""
    return picks[np.lexsort((areas[picks], parts))[np.cumsum(np.bincount(parts)) - 1]]
