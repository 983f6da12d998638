"""Read the masses at a problem's nodes, which are given, or taken from its load cases."""

import numpy as np

from trusstopo.arrays import Array, largest, norms
from trusstopo.errors import InputError, suggestion
from trusstopo.io.read.cases import case_names
from trusstopo.io.read.geometry import Geometry, one_of
from trusstopo.io.read.gravity import standard_gravity
from trusstopo.io.read.schema import SELECTION
from trusstopo.io.read.selections import select_inside
from trusstopo.io.read.tables import Table, Tables
from trusstopo.structure.ground import node_text
from trusstopo.structure.loading import GivenLoad

ROUNDING = 1e-9  # of a case's largest force


def _weights(
    case: str, loads: list[GivenLoad], down: Array, geometry: Geometry, chosen: Array
) -> Array:
    """Return the downward force of a case at each chosen node."""
    forces = np.zeros(geometry.nodes.shape)
    for load in (load for load in loads if load.case.casefold() == case.casefold()):
        if load.placement == "each":
            raise InputError(f"the case '{case}' has a load that moves; give its mass at a node")
        np.add.at(forces, load.nodes, load.forces)
    weights = forces[chosen] @ down
    weights[np.abs(weights) <= ROUNDING * largest(forces)] = 0
    if weights.min() < 0:
        node = node_text(geometry.nodes, chosen[weights.argmin()])
        raise InputError(f"the case '{case}' acts upwards at {node}, and no mass is negative")
    if not weights.any():
        raise InputError(f"the case '{case}' has no downward force at these nodes, and so no mass")
    return weights


def _of_cases(
    entry: Table, tables: Tables, geometry: Geometry, loads: list[GivenLoad], gravity: Array | None
) -> Array:
    gravity = standard_gravity(tables, geometry.axes) if gravity is None else gravity
    if gravity is None:
        raise InputError("cases needs gravity to turn loads into masses; add [units]")
    is_selected = set(SELECTION) & set(entry)
    chosen = select_inside(entry, geometry) if is_selected else np.arange(len(geometry.nodes))
    names = case_names(tables)
    size = norms(gravity)
    weights = np.zeros(len(geometry.nodes))
    for case, factor in entry["cases"].items():
        if case.casefold() not in names:
            raise InputError(f"no load has the case '{case}'; {suggestion(case, names.values())}")
        if factor:
            weights[chosen] += factor * _weights(case, loads, gravity / size, geometry, chosen)
    return weights / size / tables.mass_scale


def read_masses(
    tables: Tables, geometry: Geometry, loads: list[GivenLoad] | None, gravity: Array | None
) -> Array | None:
    """`loads` is None if they have faults."""
    masses = np.zeros(len(geometry.nodes))
    for key, entry in tables.entries("masses"):
        with tables.faults.at(key):
            if one_of(entry, "mass", "cases") == "mass":
                masses[select_inside(entry, geometry)] += entry["mass"]
            elif loads is not None:
                masses += _of_cases(entry, tables, geometry, loads, gravity)
    return masses if masses.any() else None
