"""Where a problem's limits, supports and groups fall on a truss with joints of its own.

A joint's `source` is the node whose supports and loads it has, and its `origin` the node of the
listed bars that it stands for, wherever it has moved. Either is -1 if there is none.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from trusstopo.arrays import Array, norms
from trusstopo.structure.ground import GroundStructure, node_text, point_text
from trusstopo.structure.loading import DisplacementLimits, LimitedPlace
from trusstopo.structure.truss import Truss

NEAR = 0.02  # of the model's size: a joint that is off its node by less keeps that node's rules
JUST_MISSED = 0.005  # likewise from a support, for a joint that nothing says was meant to be held
FEW_LIMITED = 4  # nodes with a displacement limit, that are all made joints however selected
FEW_NAMED = 20  # likewise for those that one limit names one by one, unless the bars are listed


def _distances(points: Array, low: Array, high: Array) -> Array:
    return norms(points - points.clip(low, high))


def _covers(
    ground: GroundStructure, place: LimitedPlace, points: Array, source: Array, origin: Array
) -> Array:
    """Whether the limit holds at each joint."""
    is_selected = np.zeros(len(ground.nodes) + 1, bool)
    is_selected[place.nodes] = True
    if place.box is None:
        distances = KDTree(ground.nodes[place.nodes]).query(points)[0]
    else:
        distances = _distances(points, *place.box)
    is_near = (source < 0) & (distances <= NEAR * ground.size)
    return is_selected[origin] | is_near | (distances <= 2 * ground.domain.margin)


def limits_on(
    ground: GroundStructure, points: Array, source: Array, origin: Array
) -> DisplacementLimits | None:
    """So that no joint escapes a limit by moving a little."""
    if ground.loading.limits is None:
        return None
    limits = ground.loading.limits.on_joints(source)
    for place, values in zip(limits.places, limits.in_places.swapaxes(0, 1)):
        covered = _covers(ground, place, points, source, origin)
        limits.named[:, covered] = np.minimum(limits.named[:, covered], values[:, None])
    return replace(limits, places=(), in_places=limits.in_places[:, :0])


def _movable(ground: GroundStructure, place: LimitedPlace, nodes: Array) -> Array:
    """Whether the limit could bind at these nodes; -1 is a joint without a support."""
    return (nodes < 0) | (place.axes & ~ground.restraints.fixed[nodes]).any(axis=1)


def named_by_limits(ground: GroundStructure, is_listed: bool) -> Array:
    """Whether each node is one of the few that the displacement limits single out."""
    named = np.zeros(len(ground.nodes), bool)
    if ground.displacement_limits is None or ground.loading.limits is None:
        return named
    is_limited = np.isfinite(ground.displacement_limits).max(axis=(0, 2))
    for place in ground.loading.limits.places:
        if place.is_list and len(place.nodes) <= FEW_NAMED and not is_listed:
            named[place.nodes] |= _movable(ground, place, place.nodes)
    return named | (is_limited & (is_limited.sum() <= FEW_LIMITED))


def with_landings(ground: GroundStructure, needed: Array) -> Array:
    """With a node for each limit that would find no joint: the furthest from a support."""
    needed = needed.copy()
    supports = ground.nodes[ground.restraints.supported]
    for place in ground.loading.limits.places if ground.loading.limits and len(supports) else ():
        nodes = place.nodes[_movable(ground, place, place.nodes)]
        nodes = nodes[ground.domain.contains(ground.nodes[nodes])]
        if len(nodes) and not needed[nodes].any():
            needed[nodes[KDTree(supports).query(ground.nodes[nodes])[0].argmax()]] = True
    return needed


def without_joints(
    ground: GroundStructure, nodes: Array, points: Array, source: Array, origin: Array
) -> Array:
    """Those of these limited nodes whose limit no joint has."""
    distances = KDTree(points[source < 0]).query(ground.nodes[nodes])[0]
    return nodes[~np.isin(nodes, np.r_[source, origin]) & (distances > NEAR * ground.size)]


def limit_faults(
    ground: GroundStructure, points: Array, source: Array, origin: Array
) -> Iterator[str]:
    for place in ground.loading.limits.places if ground.loading.limits else ():
        lands = _covers(ground, place, points, source, origin) & _movable(ground, place, source)
        if _movable(ground, place, place.nodes).any() and not lands.any():
            yield f"{place.key} could not be placed: the truss has no free joint where it applies"


def support_faults(
    ground: GroundStructure, points: Array, source: Array, origin: Array, was_held: Array | None
) -> Iterator[str]:
    """For joints that have slipped off a support. `was_held` is what their file says, if any."""
    is_vacant = ~np.isin(np.arange(len(ground.nodes)), source)
    is_held = np.append(ground.restraints.supported, False)[source]
    reach = ground.size * (JUST_MISSED if was_held is None else np.where(was_held, NEAR, -1.0))
    for k, support in enumerate(ground.supports):
        if np.isnan(support.low).any():
            vacant = ground.nodes[support.nodes[is_vacant[support.nodes]]]
            distances = KDTree(vacant).query(points)[0]
        else:
            distances = _distances(points, support.low, support.high)
        is_off = distances > 2 * ground.domain.margin
        has_left = np.isin(origin, support.nodes) & (source != origin) & is_off
        for joint in np.flatnonzero(has_left | ((source < 0) & ~is_held & (distances <= reach)))[
            :1
        ]:
            yield (
                f"supports[{k + 1}] could not be placed: {node_text(points, joint)} is "
                f"{distances[joint]:.3g} away from it; move the one to the other"
            )


def unheld(truss: Truss, was_held: Array | None) -> Iterator[str]:
    """A warning, if the truss's file has other joints supported than the problem has."""
    ground = truss.ground
    if was_held is None:
        return
    for joint in np.flatnonzero(was_held != ground.restraints.supported)[:1]:
        own, other = (
            ("free", "supported") if ground.restraints.supported[joint] else ("supported", "free")
        )
        yield (
            f"The truss's file has {node_text(ground.nodes, joint)} {own}, but by the problem's "
            f"supports it is {other}, and so it is checked."
        )


def group_faults(ground: GroundStructure, ids: Array) -> Iterator[str]:
    """A bar that is not listed may have taken the place of one that has limits of its own."""
    groups = ground.properties.groups
    if groups is None or (ids >= 0).all():
        return
    for bar in np.setdiff1d(np.flatnonzero(groups.material), ids)[:1]:
        start, end = map(point_text, ground.nodes[ground.candidates.ends(np.array([bar]))[0]])
        yield (
            f"groups[{groups.entry[bar] + 1}] could not be placed: the truss lacks its bar "
            f"{bar + 1}, from {start} to {end}, and has bars that are not listed; list those"
        )
