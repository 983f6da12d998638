"""Read a problem's supports: fixed directions, inclined rollers and springs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.errors import InputError
from trusstopo.io.read.geometry import Geometry, one_of, vector
from trusstopo.io.read.selections import axis_mask, select
from trusstopo.io.read.tables import Table, Tables
from trusstopo.structure.ground import AXES, Support
from trusstopo.structure.restraints import Restraints


def _held(entry: Table, axes: int) -> tuple[Array, Array | None]:
    """Return the axes that are fixed, and the unit normal of an inclined roller."""
    if not {"fix", "normal"} & set(entry):
        if "stiffness" not in entry:
            raise InputError("needs fix, normal or stiffness")
        return np.zeros(axes, bool), None
    if one_of(entry, "fix", "normal") == "fix":
        return axis_mask(entry["fix"], axes), None
    normal = vector(entry, "normal", axes)
    if not normal.any():
        raise InputError("normal is zero; give the direction in which the roller is held")
    if np.count_nonzero(normal) == 1:
        return normal != 0, None
    return np.zeros(axes, bool), normal / norms(normal)


def _stiffness(entry: Table, fixed: Array) -> Array:
    stiffness = vector(entry, "stiffness", len(fixed))
    if (twice := fixed & (stiffness > 0)).any():
        axis = AXES[int(twice.argmax())]
        raise InputError(f"{axis} is fixed and has a spring too; keep one of the two")
    if not (stiffness.any() or {"fix", "normal"} & set(entry)):
        raise InputError("every stiffness is zero, so it holds nothing; give one, or fix")
    return stiffness


def read_supports(tables: Tables, geometry: Geometry) -> tuple[Restraints, tuple[Support, ...]]:
    fixed = np.zeros(geometry.nodes.shape, bool)
    springs = np.zeros(geometry.nodes.shape)
    rollers = np.zeros(0, int)
    normals = np.zeros((0, geometry.axes))
    supports = []
    for key, entry in tables.entries("supports"):
        chosen = np.zeros(0, int)
        with tables.faults.at(key):
            supports.append(select(entry, geometry))
            chosen = supports[-1].nodes
        with tables.faults.at(key):
            axes, normal = _held(entry, geometry.axes)
            fixed[chosen] |= axes
            if normal is not None:
                rollers = np.r_[rollers, chosen]
                normals = np.r_[normals, np.tile(normal, (len(chosen), 1))]
            if "stiffness" in entry:
                springs[chosen] += _stiffness(entry, axes)
    if (idle := fixed & (springs > 0)).any():
        node, axis = np.argwhere(idle)[0]
        tables.notes.append(
            f"Node {node + 1} has a spring in {AXES[axis]}, where another support fixes it. The "
            "spring does nothing."
        )
    springs[fixed] = 0.0
    restraints = Restraints(fixed, rollers, normals, springs if springs.any() else None)
    return restraints, tuple(supports)


def at_their_nodes(supports: Sequence[Support], marked: Array) -> tuple[Support, ...]:
    """Keep each support that has a marked node from holding between its nodes, where a joint
    would escape the spring or the settlement."""
    return tuple(
        replace(support, low=np.nan * support.low, high=np.nan * support.high)
        if marked[support.nodes].any()
        else support
        for support in supports
    )
