"""From a solver's nearly exact areas and forces to a truss that holds exactly."""

from dataclasses import replace

import numpy as np
from scipy.linalg import LinAlgError

from trusstopo.analysis.imposed import imposed_on
from trusstopo.analysis.statics import Stiffness
from trusstopo.arrays import Array, dots, group_max, largest
from trusstopo.models.kinds import Model
from trusstopo.rules.rule import CHECK_TOLERANCE
from trusstopo.structure.symmetry import area_groups
from trusstopo.structure.truss import Truss, resisted, spans

PASSES = 60  # of resizing, for the weight that the resizing itself adds
EXACT = 1e-13


def elastic(truss: Truss, loads: Array | None = None) -> Truss:
    """Give the truss the forces and the smoothest displacements of an elastic analysis.

    A loaded joint may be free to swing, as a pendulum is. If that breaks a displacement limit, it
    swings to where the truss came with it. An unloaded joint has no such freedom: in the middle of
    a straight chain it sags with its neighbours.
    """
    stiffness = Stiffness.of(truss)
    loads = truss.loads if loads is None else loads
    imposed = imposed_on(truss)
    u, forces, left, error = stiffness.respond_with(loads, imposed)
    if EXACT < error <= CHECK_TOLERANCE:
        # However little is left uncarried, it would drive a mechanism of thin bars far away.
        u, forces, _, _ = stiffness.respond_with(loads - left, imposed)
    limits = truss.displacement_limits
    if limits is not None and truss.displacements is not None and (np.abs(u) > limits).any():
        loaded = truss.loaded
        swung = stiffness.respond(loads, displacements=truss.displacements).displacements
        swing = (swung - u) * loaded[:, None]

        pulls = stiffness.springs * np.array(
            [dots(spans(s, truss.bars), truss.directions) for s in swing]
        )
        others = Stiffness(
            truss.nodes, truss.restraints.pinning(loaded), truss.bars, stiffness.springs
        )
        u = u + swing + others.respond(-resisted(truss.nodes, truss.bars, pulls))[0]
    return replace(truss, forces=forces, displacements=u)


def _spend_budget(truss: Truss) -> Truss:
    truss = truss.resized(truss.areas)
    least = truss.bounds[0]
    spare = truss.areas - least
    if spare.any():
        share = ((truss.ground.volume or 0.0) - least @ truss.lengths) / (spare @ truss.lengths)
        truss = truss.resized(least + share * spare)
    return elastic(truss)


def _needed(truss: Truss, group: Array) -> Array:
    return group_max(truss.needed_areas.max(axis=0), group, len(group))[group]


def _balanced(truss: Truss, stiffness: Stiffness) -> Truss:
    """Restore equilibrium with the least change of forces, and with no cable pushing."""
    least = np.where(truss.materials.limits[1] == 0, 0.0, -np.inf)
    forces = truss.forces
    for _ in range(PASSES):
        balanced = stiffness.respond(truss.loads, forces).forces
        forces = np.maximum(balanced, least)
        if largest(forces - balanced) <= EXACT * largest(forces):
            break
    return replace(truss, forces=forces)


def _fit_forces(truss: Truss, group: Array) -> Truss:
    """Restore equilibrium with the least change of forces, and give each the area it needs."""
    ground = truss.ground
    stiffness = Stiffness.of(truss)
    least = 1e-6 * truss.areas
    for _ in range(1 if ground.loading.weights is None else PASSES):
        truss = _balanced(truss, stiffness)
        before = truss.areas
        truss = truss.resized(np.maximum(_needed(truss, group), least))
        if not EXACT < largest(truss.areas - before) / largest(before) < 1e3:
            break
    return truss


def overload(truss: Truss) -> float:
    """Return the largest ratio of a stress or displacement to its limit."""
    limits = truss.displacement_limits
    ratio = largest(truss.needed_areas / truss.areas)
    if limits is None or truss.displacements is None:
        return ratio
    return max(ratio, largest(truss.displacements / limits))


def fully_stressed(truss: Truss, passes: int) -> Truss:
    """Resize each bar to its elastic force, again and again: a quick way to a fair design."""
    ground = truss.ground
    group = area_groups(ground, truss.ids, ground.mirrors)
    for _ in range(passes):
        needed = np.maximum(_needed(elastic(truss), group), truss.areas / 2)
        truss = truss.resized(needed)
    return truss


def _fit_stresses(truss: Truss, group: Array) -> Truss:
    """Thicken bars until the elastic stresses and displacements are within their limits.

    First only the overstressed bars grow. That moves forces about, so later all grow alike, which
    is exact unless they carry their own weight or reach the largest area.
    """
    truss = elastic(truss.resized(truss.areas))
    for count in range(PASSES):
        excess = overload(truss)
        if not 1 + 1e-10 < excess < 1e6:
            break
        assert truss.displacements is not None
        if count % 6 < 3:
            ratios = _needed(truss, group) / truss.areas
            areas = truss.areas * ratios.clip(min=1) ** (1 if count < 3 else 1.5)
        else:
            areas = truss.areas * excess
            truss = replace(truss, displacements=truss.displacements / excess)
        truss = elastic(truss.resized(areas))
    return truss


def reanalysed(truss: Truss, model: Model) -> Truss | None:
    """Make the forces exact with the areas as they are, and return the truss if it passes."""
    truss = elastic(truss) if model.elastic else _balanced(truss, Stiffness.of(truss))
    return None if model.faults(truss) else truss


def finish(truss: Truss, model: Model) -> Truss | None:
    """Make the truss exact, or return None if it then fails the check."""
    if not (len(truss.ids) and np.isfinite(truss.areas).all() and (truss.areas > 0).all()):
        return None
    group = area_groups(truss.ground, truss.ids, truss.ground.mirrors)
    try:
        if model.stiffest:
            truss = _spend_budget(truss)
        else:
            truss = (_fit_stresses if model.elastic else _fit_forces)(truss, group)
    except LinAlgError:
        return None
    return None if model.faults(truss) else truss
