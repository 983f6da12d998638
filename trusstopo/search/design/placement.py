"""The joints that a problem's limits call for, and the limits, supports and groups that a given
truss has lost. `structure/placement.py` defines a joint's source and origin."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from trusstopo.arrays import Array
from trusstopo.structure import lateral_supports
from trusstopo.structure.ground import GroundStructure, node_text, point_text
from trusstopo.structure.loading import LimitedPlace
from trusstopo.structure.placement import NEAR, covers, from_box
from trusstopo.structure.truss import Truss

JUST_MISSED = 0.005  # of the model's size: a free joint so near a support was meant to be on it
FEW_LIMITED = 4  # nodes with a displacement limit, that are all made joints however selected
FEW_NAMED = 20  # likewise for those that one limit names one by one, unless the bars are listed


def _movable(ground: GroundStructure, place: LimitedPlace, nodes: Array) -> Array:
    """Tell whether the limit could bind at these nodes; -1 is a joint without a support."""
    return (nodes < 0) | (place.axes & ~ground.restraints.fixed[nodes]).any(axis=1)


def named_by_limits(ground: GroundStructure, is_listed: bool) -> Array:
    """Tell whether each node is one of the few that the displacement limits single out."""
    named = np.zeros(len(ground.nodes), bool)
    if ground.displacement_limits is None or ground.loading.limits is None:
        return named
    is_limited = np.isfinite(ground.displacement_limits).max(axis=(0, 2))
    for place in ground.loading.limits.places:
        if place.is_list and len(place.nodes) <= FEW_NAMED and not is_listed:
            named[place.nodes] |= _movable(ground, place, place.nodes)
    return named | (is_limited & (is_limited.sum() <= FEW_LIMITED))


def with_limited_nodes(ground: GroundStructure, needed: Array) -> Array:
    """Add a node for each limit that would find no joint: the furthest from a support."""
    needed = needed.copy()
    supports = ground.nodes[ground.restraints.supported]
    for place in ground.loading.limits.places if ground.loading.limits and len(supports) else ():
        nodes = place.nodes[_movable(ground, place, place.nodes)]
        nodes = nodes[ground.domain.contains(ground.nodes[nodes])]
        if len(nodes) and not needed[nodes].any():
            needed[nodes[KDTree(supports).query(ground.nodes[nodes])[0].argmax()]] = True
    return needed


def limit_faults(truss: Truss, limited: Array) -> Iterator[str]:
    """Name the limits that no joint has. The `limited` nodes must each have a joint."""
    ground = truss.ground
    distances = KDTree(truss.nodes[truss.source < 0]).query(ground.nodes[limited])[0]
    is_absent = ~np.isin(limited, np.r_[truss.source, truss.origins]) & (
        distances > NEAR * ground.size
    )
    if is_absent.any():
        point = ground.nodes[limited[is_absent][0]]
        yield f"displacement_limits: there is no joint at {point_text(point)}"
        return
    for place in ground.loading.limits.places if ground.loading.limits else ():
        covered = covers(ground, place, truss.nodes, truss.source, truss.origins)
        lands = (covered & _movable(ground, place, truss.source)).any()
        if _movable(ground, place, place.nodes).any() and not lands:
            yield f"{place.key} could not be placed: the truss has no free joint where it applies"


def support_faults(truss: Truss, was_supported: Array | None) -> Iterator[str]:
    """Name the joints that have slipped off a support. `was_supported` is what their file says."""
    ground, points, source, origin = truss.ground, truss.nodes, truss.source, truss.origins
    is_vacant = ~np.isin(np.arange(len(ground.nodes)), source)

    nearest = ground.size * (
        JUST_MISSED if was_supported is None else np.where(was_supported, NEAR, -1.0)
    )
    for k, support in enumerate(ground.supports):
        if np.isnan(support.low).any():
            vacant = ground.nodes[support.nodes[is_vacant[support.nodes]]]
            distances = KDTree(vacant).query(points)[0]
        else:
            distances = from_box(points, support.low, support.high)
        is_off = distances > 2 * ground.domain.margin
        has_left = np.isin(origin, support.nodes) & (source != origin) & is_off
        if (has_slipped := has_left | ((source < 0) & (distances <= nearest))).any():
            joint = int(has_slipped.argmax())
            yield (
                f"supports[{k + 1}] could not be placed: {node_text(points, joint)} is "
                f"{distances[joint]:.3g} away from it; move the one to the other"
            )


def unheld(truss: Truss, was_supported: Array | None) -> Iterator[str]:
    """Warn if the truss's file has other joints supported than the problem has."""
    is_supported = truss.restraints.supported
    if was_supported is not None and (was_supported != is_supported).any():
        joint = int((was_supported != is_supported).argmax())
        written, stated = ("free", "supported") if is_supported[joint] else ("supported", "free")
        yield (
            f"The truss's file has {node_text(truss.nodes, joint)} {written}, but by the problem's "
            f"supports it is {stated}, and so it is checked."
        )


def hold_faults(truss: Truss) -> Iterator[str]:
    """Name the joints that the truss has held sideways, where the problem has nothing to do so."""
    if truss.bought is None or lateral_supports.KEY not in truss.ground.stated:
        return
    holds = lateral_supports.holds_of(truss)
    if (is_lost := truss.bought & ~holds.is_offered & (holds.stiffness == 0)).any():
        yield (
            f"lateral_supports: the truss has {lateral_supports.joints_text(truss, is_lost)} held, "
            "but the problem has no hold there and offers none; add one, or set its held to 0"
        )


def group_faults(ground: GroundStructure, ids: Array) -> Iterator[str]:
    """A bar that is not listed may have taken the place of one that has limits of its own."""
    groups = ground.properties.groups
    if groups is None or (ids >= 0).all():
        return
    if len(lost := np.setdiff1d(np.flatnonzero(groups.material | groups.choice), ids)):
        bar = lost[0]
        start, end = map(point_text, ground.nodes[ground.candidates.ends(np.array([bar]))[0]])
        yield (
            f"groups[{groups.entry[bar] + 1}] could not be placed: the truss lacks its bar "
            f"{bar + 1}, from {start} to {end}, and has bars that are not listed; list those"
        )


def temperature_faults(ground: GroundStructure, ids: Array) -> Iterator[str]:
    """A bar that is not listed may have taken the place of one with a temperature of its own."""
    temperatures = ground.loading.temperatures
    if temperatures is None or (ids >= 0).all():
        return
    differs = (temperatures != temperatures[:, -1:]).any(axis=0)
    if len(lost := np.setdiff1d(np.flatnonzero(differs), ids)):
        yield (
            f"loads: a temperature could not be placed: the truss lacks its bar {lost[0] + 1}, and "
            "has bars that are not listed; list those"
        )
