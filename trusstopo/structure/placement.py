"""Where a problem's displacement limits fall on a truss with joints of its own.

A joint's `source` is the node whose supports and loads it has, and its `origin` the node of the
listed bars that it stands for, wherever it has moved. Either is -1 if there is none.
"""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from trusstopo.arrays import Array, norms
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.loading import DisplacementLimits, LimitedPlace

NEAR = 0.02  # of the model's size: a joint that is off its node by less keeps that node's rules


def from_box(points: Array, low: Array, high: Array) -> Array:
    return norms(points - points.clip(low, high))


def covers(
    ground: GroundStructure, place: LimitedPlace, points: Array, source: Array, origin: Array
) -> Array:
    """Tell whether the limit holds at each joint."""
    is_selected = np.zeros(len(ground.nodes) + 1, bool)
    is_selected[place.nodes] = True
    if place.box is None:
        distances = KDTree(ground.nodes[place.nodes]).query(points)[0]
    else:
        distances = from_box(points, *place.box)
    is_near = (source < 0) & (distances <= NEAR * ground.size)
    return is_selected[origin] | is_near | (distances <= 2 * ground.domain.margin)


def limits_on(
    ground: GroundStructure, points: Array, source: Array, origin: Array
) -> DisplacementLimits | None:
    """Place the limits so that no joint escapes one by moving a little."""
    if ground.loading.limits is None:
        return None
    limits = ground.loading.limits.on_joints(source)
    for place, values in zip(limits.places, limits.in_places.swapaxes(0, 1)):
        covered = covers(ground, place, points, source, origin)
        limits.named[:, covered] = np.minimum(limits.named[:, covered], values[:, None])
    return replace(limits, places=(), in_places=limits.in_places[:, :0])
