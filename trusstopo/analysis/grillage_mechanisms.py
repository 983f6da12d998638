"""Whether a plane truss can turn about the line of its lateral holds.

Its joints are rigid, so each connected part can move only as a plane, w = a + b x + c y.
"""

import numpy as np

from trusstopo.arrays import Array, components
from trusstopo.structure.truss import Truss, remembered

LEVER = 0.01  # holds that a turn moves by less than this share of what it moves the joints are none
ROUNDING = 1e-13  # a straight strut may spin about its own axis, since that moves no joint


@remembered
def _parts(truss: Truss) -> tuple[Array, Array, Array]:
    """Return the joints that have bars, part by part, with each part's first place and size."""
    joints = np.unique(truss.bars)
    labels = components(len(truss.nodes), truss.bars)[joints]
    order = np.argsort(labels, kind="stable")
    _, starts, counts = np.unique(labels[order], return_index=True, return_counts=True)
    return joints[order], starts, counts


def can_turn(truss: Truss, nodes: Array, stiffness: Array, twist: Array) -> Array:
    """Tell this for the truss's bars between these joints with these holds. The last three may have
    a leading axis over variants."""
    joints, starts, counts = _parts(truss)
    planes = np.ones((*nodes.shape[:-2], len(joints), 3))
    planes[..., 1:] = (nodes[..., joints, :] - nodes[..., :1, :]) / truss.ground.size
    weights = (stiffness[..., joints] > 0) - LEVER**2 / counts.repeat(counts)
    squares = (weights[..., None] * planes)[..., None] * planes[..., None, :]
    squares[..., 2, 2] += twist[..., joints] > 0
    least = np.linalg.eigvalsh(np.add.reduceat(squares, starts, axis=-3))[..., 0]
    return (least < -ROUNDING * counts).max(axis=-1)
