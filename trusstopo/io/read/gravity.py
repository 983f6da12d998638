"""Read a problem's gravity, and the weight that it gives the bars."""

import numpy as np

from trusstopo.arrays import Array
from trusstopo.errors import InputError
from trusstopo.io.read.geometry import vector
from trusstopo.io.read.tables import Tables
from trusstopo.structure.materials import Material
from trusstopo.structure.unit_names import STANDARD_GRAVITY


def standard_gravity(tables: Tables, axes: int) -> Array | None:
    """Return it down the last axis, or None if the unit of length is not known."""
    if not tables.length_unit:
        return None
    return np.r_[np.zeros(axes - 1), -STANDARD_GRAVITY / tables.units.metres]


def read_gravity(tables: Tables, axes: int) -> Array | None:
    design = tables.values("design")
    if not design.get("gravity"):
        return None
    with tables.faults.at("design"):
        if design["gravity"] is not True:
            gravity = vector(design, "gravity", axes)
            return gravity if gravity.any() else None
        if not tables.length_unit and tables.are_valid("units"):
            raise InputError("gravity = true needs units.length; add [units], or give a vector")
        return standard_gravity(tables, axes)
    return None


def unit_weight(tables: Tables, gravity: Array | None, material: Material) -> Array | None:
    """Return the weight of a unit of volume as a vector, or None without gravity."""
    if gravity is None:
        return None
    if not material.density and tables.are_valid("material", "materials"):
        tables.faults.add("design", "gravity needs material.density; add it")
    return gravity * (material.density or 0) * tables.mass_scale
