"""Find a problem's mirror planes, whether it declares them or not."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from scipy.spatial import KDTree

from trusstopo.arrays import Array, components, distinct, group_max, largest, locate
from trusstopo.errors import InputError
from trusstopo.structure.candidates import Candidates
from trusstopo.structure.domain import MATCH, model_centre, model_size
from trusstopo.structure.ground import AXES, GroundStructure, Mirror, node_text

EXACT = 1e-13  # rounding alone: anything more is a different problem


def flips(axes: int, axis: int) -> Array:
    return np.where(np.arange(axes) == axis, -1.0, 1.0)


def reflect(nodes: Array, axis: int, position: float) -> Array:
    mirrored = nodes.copy()
    mirrored[:, axis] = 2 * position - nodes[:, axis]
    return mirrored


def node_images(nodes: Array, axis: int, position: float, margin: float) -> Array:
    """Return the node that is each node's mirror image, or -1."""
    distance, image = KDTree(nodes).query(reflect(nodes, axis, position), p=np.inf)
    return np.where((distance <= margin) & (image[image] == np.arange(len(nodes))), image, -1)


def declared_mirror(candidates: Candidates, axis: int, position: float) -> Mirror:
    nodes = candidates.nodes
    plane = f"{AXES[axis]} = {position:g}"
    image = node_images(nodes, axis, position, MATCH * model_size(nodes))
    if (image < 0).any():
        lonely = node_text(nodes, int(np.argmin(image)))
        raise InputError(f"{lonely} has no mirror image in {plane}; move the plane or the node")
    bar = candidates.without_image(image)
    if bar is not None:
        a, b = image[bar] + 1
        raise InputError(
            f"the bar from node {bar[0] + 1} to node {bar[1] + 1} has no mirror image in {plane}: "
            f"no single candidate joins nodes {a} and {b}; make the listed bars, the domain and "
            "the fully fixed nodes symmetric"
        )
    return Mirror(axis, position, image)


def _partners(
    ground: GroundStructure, image: Array, axis: int, reversible: bool, swaps: bool
) -> tuple[Array, Array] | None:
    """Return the case that mirrors each case and its sign, or None if a case has no image."""
    loads = ground.free_loads
    weights = ground.loading.weights
    if weights is not None:
        loads = np.concatenate([loads, weights[:, None]], axis=1)
        image = np.append(image, len(image))
    loaded = (loads != 0).max(axis=(0, 2))
    loaded |= loaded[image]
    mirrored = loads[:, image[loaded]] * flips(ground.axes, axis)
    loads = loads[:, loaded]
    # Each load is held to its own size, so that a small one cannot hide behind a large one.
    margins = EXACT * np.abs(loads).max(axis=2, keepdims=True)
    partner = np.full(len(loads), -1)
    parity = np.ones(len(loads), int)
    for case, case_loads in enumerate(loads):
        if partner[case] >= 0:
            continue
        others = np.flatnonzero(partner < 0).tolist() if swaps else [case]
        fits = (
            (other, sign)
            for other, sign in product(others, (1, -1) if reversible else (1,))
            if (np.abs(case_loads - sign * mirrored[other]) <= margins[case]).all()
        )
        if (fit := next(fits, None)) is None:
            return None
        partner[[case, fit[0]]] = fit[0], case
        parity[[case, fit[0]]] = fit[1]
    return partner, parity


def _commute(a: Mirror, b: Mirror) -> bool:
    """Return whether both orders map the cases alike; repeated cases can spoil that."""
    first, second = (np.eye(len(m.partner))[m.partner] * m.parity for m in (a, b))
    return np.array_equal(first @ second, second @ first)


def exact_mirrors(ground: GroundStructure, swaps: bool = True) -> tuple[Mirror, ...]:
    """Return the planes in which geometry, supports, limits and loads are exactly symmetric.

    A convex problem then has an optimum with the same symmetry. Reversed loads swap tension and
    compression, so they count only where the two limits are equal. With `swaps`, a case may be the
    mirror image of another.
    """
    if len(ground.restraints.rollers):
        return ()
    properties = ground.properties
    fixed = ground.restraints.fixed
    tension, compression = properties.limits(properties.sample_ids)
    reversible = np.array_equal(tension, compression, equal_nan=True)
    nodes = ground.candidates.nodes
    margin = EXACT * model_size(nodes) + 1e-15 * largest(nodes)
    found: list[Mirror] = []
    for axis, position in enumerate(model_centre(nodes)):
        image = node_images(nodes, axis, position, margin)
        if (image < 0).any() or (fixed != fixed[image]).any():
            continue
        cases = _partners(ground, image, axis, reversible, swaps)
        if cases is None or ground.candidates.without_image(image) is not None:
            continue
        mirror = Mirror(axis, position, image, *cases)
        if _maps_groups(ground, mirror) and all(_commute(mirror, other) for other in found):
            found.append(mirror)
    return tuple(found)


def _maps_groups(ground: GroundStructure, mirror: Mirror) -> bool:
    """Return whether a mirror keeps the materials and bounds, and maps each group to one."""
    properties = ground.properties
    if properties.groups is None:
        return True
    ids = ground.candidates.all()
    twin = twins(ground.candidates, ids, mirror)
    group = np.where(properties.groups.label < 0, -1 - ids, properties.groups.label)
    one_to_one = np.unique(np.array([group, group[twin]]), axis=1).shape[1] == len(np.unique(group))
    materials = properties.materials_of(ids)
    values = np.vstack(
        [materials.limits, materials.moduli, materials.densities, *properties.bounds(ids)]
    )
    return one_to_one and bool((values == values[:, twin]).all())


def twins(candidates: Candidates, ids: Array, mirror: Mirror) -> Array:
    """Return the place of each bar's mirror image in `ids`."""
    return locate(candidates.ids(mirror.image[candidates.ends(ids)]), ids)


def with_images(candidates: Candidates, ids: Array, mirrors: Sequence[Mirror]) -> Array:
    """Return these bars and all their mirror images, sorted."""
    for mirror in mirrors:
        ids = np.r_[ids, candidates.ids(mirror.image[candidates.ends(ids)])]
    return distinct(ids)


def closure(ground: GroundStructure, ids: Array, mirrors: Sequence[Mirror]) -> Array:
    """Return these bars, all that a mirror or a group ties to them, and any existing bars."""
    groups = ground.properties.groups
    count = -1
    ids = with_images(ground.candidates, ids, mirrors)
    while groups is not None and count < len(ids):
        count = len(ids)
        ids = with_images(ground.candidates, groups.whole(ids), mirrors)
    return ids


def shared_bounds(ground: GroundStructure, ids: Array, group: Array) -> Array:
    """Return the least and the largest area that suit all the bars of each group, in two rows."""
    low, high = ground.properties.bounds(ids)
    count = group.max(initial=-1) + 1
    least_cap = np.full(count, np.inf)
    np.minimum.at(least_cap, group, high)
    return np.array([group_max(low, group, count), least_cap])


def area_groups(ground: GroundStructure, ids: Array, mirrors: Sequence[Mirror]) -> Array:
    """Return a label from 0 for each bar, equal for the bars that share one area variable."""
    each = np.arange(len(ids))
    links = [np.c_[each, twins(ground.candidates, ids, mirror)] for mirror in mirrors]
    if ground.properties.groups is not None:
        label = ground.properties.groups.label[ids]
        links.append(np.c_[each, locate(label, label)][label >= 0])
    return components(len(ids), np.concatenate(links)) if links else each
