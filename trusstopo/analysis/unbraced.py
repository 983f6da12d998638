"""The length of each bar between the joints that really brace it."""

import numpy as np

from trusstopo.arrays import Array, components
from trusstopo.structure import clashes
from trusstopo.structure.members import straight_pairs
from trusstopo.structure.truss import Truss

BRACING = 1e-3  # bracing needs at least this share of the braced bar's area, in every direction


def unbraced_lengths(truss: Truss) -> Array:
    """Return a bar's length, or that of its straight chain if its joints can move sideways."""
    nodes, bars, areas = truss.nodes, truss.bars, truss.areas
    outward = clashes.outward(nodes, bars)
    joint = bars.ravel()
    bar = np.repeat(np.arange(len(bars)), 2)
    first, second = straight_pairs(nodes, bars)
    axes = np.eye(nodes.shape[1])
    holding = truss.restraints.rigid.projectors() * areas.max()
    np.add.at(holding, joint, areas[bar, None, None] * outward[:, :, None] * outward[:, None])
    along = outward[first, :, None] * outward[first, None]
    thicker = np.maximum(areas[bar[first]], areas[bar[second]])
    sideways = (axes - along) @ holding[joint[first]] @ (axes - along) + thicker[
        :, None, None
    ] * along
    free = np.linalg.eigvalsh(sideways)[:, 0] < BRACING * thicker
    chain = components(len(bars), np.c_[bar[first], bar[second]][free])
    return np.bincount(chain, truss.lengths)[chain]
